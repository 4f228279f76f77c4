var X=class extends Error{},te=globalThis;async function ue({model:t,host:e}){let s=t.get("_shared"),n=s?await e.getModel(s):t,a=new Blob([await We(n)]).stream(),
r=new Response(a.pipeThrough(new DecompressionStream("gzip"))),{runtime:d,failure:i,charts:l,themes:c}=await r.json();if(i&&!te.doraVegaEmbed)throw new X(i);return te.
doraVegaEmbed??=Ue(d),{embed:await te.doraVegaEmbed,charts:l,themes:c}}function We(t){let e=t.get("_packed");return e?.byteLength?e:new Promise(s=>{let n=(a,r=[])=>{
t.off("msg:custom",n),s(r[0])};t.on("msg:custom",n),t.send({})})}async function Ue(t){let e=URL.createObjectURL(new Blob([t],{type:"text/javascript"}));try{await import(e)}finally{
URL.revokeObjectURL(e)}if(!te.vegaEmbed)throw new Error("The Vega runtime did not load.");return te.vegaEmbed}function o(t,e={},...s){let n=document.createElement(t);for(let[a,r]of Object.entries(e))n.setAttribute(a,`${r}`);return n.append(...s),n}function v(t,e,s={}){let n=o(
"button",{type:"button",...s},t);return n.addEventListener("click",e),n}function j(t,e,s){let n=o("select",{"aria-label":t});return K(n,e),n.addEventListener("c\
hange",()=>s(n.value)),n}function K(t,e){t.replaceChildren(...e.map(([s,n])=>o("option",{value:s},n)))}function z(t,...e){return o("label",{class:"dora-field"},
o("span",{},t),...e)}function V(t,e){return o("span",{class:"dora-term",...{tabindex:0,"data-meaning":e,"aria-description":e}},t)}function W(t,e,s=()=>{}){let n=d=>{
e.hidden=!d,r.ariaExpanded=`${d}`},r=v(t,()=>{n(!!e.hidden),s()},{class:"dora-quiet dora-disclosure"});return n(!1),{toggle:r,show:n}}function q(t,e,s,...n){let a=o(
"div",{class:"dora-title",role:"heading","aria-level":3},e),r=o("div",{class:"dora-hint"},s);return o("section",{class:`dora-panel dora-${t}`},a,r,...n)}function g(t,e){
t.textContent!==e&&(t.textContent=e)}function B(t){let e;return s=>{let n=JSON.stringify(s);n!==e&&(e=n,t(s))}}function U(t,e){let s=t.querySelector(":focus")?.
dataset.key;t.replaceChildren(...e),pe(t,s)?.focus()}function pe(t,e){return t.querySelector(`[data-key="${e}"]`)}var Ke=8;function me(t){t.addEventListener("po\
interdown",e=>{let s=e.target instanceof Element&&e.target.closest("button");if(!s)return;s.setPointerCapture(e.pointerId);let n=({clientX:r,clientY:d})=>{Math.
hypot(r-e.clientX,d-e.clientY)>Ke&&s.releasePointerCapture(e.pointerId)},a=()=>s.removeEventListener("pointermove",n);s.addEventListener("pointermove",n),s.addEventListener(
"lostpointercapture",a,{once:!0})})}var Fe=["_offer","_receipt","_setup","_frame","_answer","_sizes","_histogram","_detail","_significance"],Ge=1500,Ye=5e3,Je=2e3,ne=class{constructor(e,s){this.model=
e;this.signal=s;for(let a of Fe)this.listen(`change:${a}`,()=>this.heard());this.listen("change:_frame",()=>this.redraw()),this.listen("change:_receipt",()=>this.
redraw()),this.onReply(a=>{this.heard(),a.type==="polled"&&(this.polling=!1)}),this.listen("change:_frame",()=>this.reportAlive());let n=setInterval(()=>{this.reportAlive(),
this.pollIfQuiet()},250);s.addEventListener("abort",()=>clearInterval(n))}model;signal;silent=!1;unanswered=[];frameWatchers=[];pushedAt=performance.now();heardAt=performance.
now();polling=!1;aliveAt=-1/0;get(e){return this.model.get(e)}watch(e,s){let n=()=>s(this.get(e));e==="_frame"||e==="_receipt"?this.frameWatchers.push(n):this.listen(
`change:${e}`,n),n()}send(e,s=[]){let n=Math.max(this.get("_receipt").handled,this.unanswered.at(-1)?.id??0)+1;this.expecting()||(this.pushedAt=this.heardAt=performance.
now()),this.unanswered.push({...e,id:n}),this.model.send({...e,id:n,search:this.get("_setup")?.search},void 0,s),this.redraw()}tell(e){try{this.model.send(e)}catch{}}onReply(e){
this.listen("msg:custom",e)}pending(...e){return this.unanswered.findLast(n=>e.includes(n.type))}selected(){return this.pending("select")?.set??this.get("_frame").
selected}onRefusal(e){let s=B(n=>n&&e());this.watch("_receipt",({refusal:n,handled:a})=>s(n?a:0))}redraw(){let{handled:e}=this.get("_receipt");this.unanswered=this.
unanswered.filter(s=>s.id>e);for(let s of this.frameWatchers)s()}listen(e,s){this.model.on(e,s),this.signal.addEventListener("abort",()=>this.model.off(e,s))}reportAlive(){
let e=performance.now();!this.get("_receipt").is_app||e-this.aliveAt<Je||(this.aliveAt=e,this.tell({type:"alive"}))}heard(){this.heardAt=performance.now(),this.
polling||(this.pushedAt=this.heardAt)}expecting(){return this.unanswered.length>0||this.get("_receipt").reporting||["running","compiling"].includes(this.get("_f\
rame")?.state)||this.get("_answer")?.pending||this.get("_sizes")?.pending||this.get("_detail")?.pending||this.get("_significance")?.running}pollIfQuiet(){let e=performance.
now();this.expecting()||(this.pushedAt=this.heardAt=e),!this.polling&&e-this.pushedAt>Ge&&(this.polling=!0,this.tell({type:"poll",search:this.get("_setup")?.search}));
let n=e-this.heardAt>Ye;n!==this.silent&&(this.silent=n,this.redraw())}};function ge({link:t},e){let s=o("div",{class:"dora-headline",role:"heading","aria-level":2});s.ariaLive="polite";let n=o("span",{class:"dora-lead"}),a=o("span",
{class:"dora-caveat"}),r=o("div",{class:"dora-more"}),{toggle:d}=W("More",r),i=o("div",{class:"dora-notes"}),l=B(([m,_,P])=>{let M=m.map(({text:y,column:p})=>{let u=o(
"div",{class:"dora-note"},y," ");if(p===null)return u;let S=t.get("_setup").columns[p]?.role==="target",C=v(S?"Edit the classes":"Edit the cuts",()=>e(p,C),{class:"\
dora-link","data-key":`note ${p}`});return u.append(C),u});if(_){let y=()=>t.send({type:"candidates",columns:[P],use:!1}),p=t.get("_setup").has_data?[v("Leave i\
t out",y,{class:"dora-link"})]:[];M.unshift(o("div",{class:"dora-note dora-wrong"},_," ",...p))}U(i,M)}),c=()=>{let[m,_,P]=[t.get("_answer"),t.get("_frame"),t.get(
"_setup")],M=_.rows.top_sets?.[0],y=_.state==="paused"?"Press Run to search.":"Searching…",p="It has yet to be tested against chance.";g(s,m.headline||(M?`Bes\
t so far: ${M.brief}`:y)),s.classList.toggle("dora-idle",!m.headline),g(n,m.headline?m.lead:M?p:""),g(a,m.headline?_.status.caveat:""),g(r,m.more),d.hidden=!m.more;
let u=P.columns.findIndex(S=>S.number===m.leaking);l([P.cautions,m.leak,u])};t.watch("_answer",c),t.watch("_frame",c);let b=o("div",{class:"dora-words"},s,n," ",
a," ",d,r);return o("section",{class:"dora-answer"},b,i)}var Qe=90,fe=4,Xe=.75,H=class{constructor(e,s,n){this.page=e;this.name=s;this.pick=n;this.el=o("div",{class:"dora-chart","data-chart":s});let a=()=>{this.redraw()},
r=new ResizeObserver(()=>{this.width=this.el.clientWidth,a()});r.observe(this.el),e.themes.addEventListener("change",a),e.signal.addEventListener("abort",()=>{r.
disconnect(),this.embedded?.finalize()})}page;name;pick;el;rows={};drawn=new Map;embedded;theme;width=0;stale=!1;drawing=!1;show(e){this.rows=e,this.redraw()}async redraw(){
if(this.stale=!0,!this.drawing){this.drawing=!0;try{let e=await this.page.assets;for(;this.stale&&this.width>0&&!this.page.signal.aborted;)this.stale=!1,await this.
draw(e)}catch(e){this.embedded=void 0;let s=e instanceof X?e.message:`No chart: ${e}`;this.el.replaceChildren(o("div",{class:"dora-hint"},s)),e instanceof X||console.
error(e)}finally{this.drawing=!1}}}async draw(e){let s=e.charts[this.name];if(!s)throw new Error(`Python sent no chart named ${this.name}.`);(!this.embedded||this.
theme!==this.page.themes.theme)&&(this.embedded=await this.embed(e,s));let{view:n}=this.embedded,a=!1;for(let r of s.datasets){let d=JSON.stringify(this.rows[r]??
[]);d!==this.drawn.get(r)&&(this.drawn.set(r,d),n.data(r,JSON.parse(d)),a=!0)}a&&await n.resize().runAsync(),s.stretch&&await this.fit(this.embedded,s.stretch),
(a||s.stretch)&&this.letShrink()}async embed(e,s){let n=this.theme=this.page.themes.theme;this.embedded?.finalize(),this.drawn.clear();let a=o("div",{role:"figu\
re","aria-label":s.spec.description??""});this.el.replaceChildren(a);let r=await e.embed(a,s.spec,{actions:!1,renderer:"svg",config:{...e.themes[n],background:"\
transparent",aria:!1},tooltip:{theme:n},logLevel:1});return r.view.addEventListener("pointerdown",(d,i)=>{i?.datum&&d.button===0&&this.pick?.(i.datum)}),r}letShrink(){
let e=this.el.querySelector("svg"),s=Xe*Number(e?.getAttribute("width"));e&&Object.assign(e.style,{maxWidth:"100%",minWidth:`${s}px`,height:"auto"})}async fit({
view:e,vgSpec:s},n){let a=s.signals?.some(r=>r.name==="plot_width");for(let r=0;r<3;r++){let d=Number(this.el.querySelector("svg")?.getAttribute("width")),i=e.signal(
n),l=Math.max(i+this.width-fe-d,Qe);if(!(Math.abs(l-i)>fe))return;e.signal(n,l),a&&e.signal("plot_width",l),await e.resize().runAsync()}}};var Ze="The reliable score: the share of the target's uncertainty that a set removes (the whole bar), less what it would remove by chance (grey).",et="A set has\
 a spare column if it scores as much without it. Its bar is pale if it holds a better set. Hiding such sets (padded=False) starts a new search.",tt={ArrowUp:-1,
ArrowDown:1};function we(t){let{link:e}=t,s=()=>e.get("_frame").rows.top_sets??[],n=y=>y&&e.send({type:"select",set:y}),a=o("div",{class:"dora-empty"}),r=new H(
t,"top_k",y=>n(y.set));r.el.ariaHidden="true";let d=o("div",{class:"dora-options"}),i=o("div",{class:"dora-list",tabindex:0,role:"listbox"},r.el,d);i.ariaLabel=
"Best sets. The up and down arrows choose one.";let l=`dora-set-${Math.random().toString(36).slice(2)}-`,c=()=>{let{subject:y,own_cuts:p}=e.get("_frame"),u=e.pending(
"select");if(u?!u.set||u.keep_cuts:y!=="chosen"||p)return-1;let S=`${[...e.selected()].sort((C,x)=>C-x)}`;return s().findIndex(({set:C})=>`${C}`===S)};i.addEventListener(
"keydown",y=>{let p=tt[y.key];if(!p)return;y.preventDefault();let u=c()+p;n(s()[u]?.set),r.el.querySelectorAll("[class*=listed] path")[u]?.scrollIntoView({block:"\
nearest"})});let b=B(([y,p])=>{let u=y.map(({set:S,name:C,score:x,pads:T},f)=>{let A=o("div",{class:"dora-set",role:"option",id:l+f},o("span",{class:"dora-set-n\
ame"},C),o("span",{class:"dora-set-score"},`${(100*x).toFixed(2)}%`));return A.ariaSelected=`${f===p}`,A.classList.toggle("dora-padded",T!==null),T!==null&&(A.title=
`It only adds columns to no. ${T}.`),A.addEventListener("pointerdown",()=>n(S)),A});d.replaceChildren(...u),p<0?i.removeAttribute("aria-activedescendant"):i.setAttribute(
"aria-activedescendant",l+p)});e.watch("_frame",y=>{let[p,u]=[s(),c()];i.hidden=!p.length,a.hidden=!i.hidden;let S=y.state==="done"||y.state==="error";g(a,S?"No\
 set to list.":"Sets that beat chance will be listed here."),b([p,u]),r.show({...y.rows,top_chosen:u<0?[]:[{rank:u+1}]})});let m=o("input",{type:"checkbox",role:"\
switch","aria-label":"Hide padded sets"});m.addEventListener("change",()=>e.send({type:"option",name:"padded",value:!m.checked}));let _=()=>m.checked=!e.get("_s\
etup").options.padded.value;e.watch("_setup",_),e.onRefusal(_);let P=V("",Ze);e.watch("_frame",({own_cuts:y})=>g(P,y?"With the search's cuts":"Bars: share expla\
ined"));let M=o("span",{class:"dora-spread"},o("label",{class:"dora-field"},m,V("Hide sets with spare columns",et)),P);return q("best","Best sets of columns",M,
i,a)}var st="Click to add a cut; drag it or use the arrows; double-click or Delete removes it.",nt={ArrowLeft:-1,ArrowRight:1,PageDown:-5,PageUp:5},he=3;function be({
link:t}){let e,s=[],n=new Map,a=o("div",{class:"dora-bars"}),r=o("div",{class:"dora-strip"}),d=o("div",{class:"dora-histogram"},a,r),i=o("div",{class:"dora-spre\
ad dora-hint"}),l=o("div",{class:"dora-hint"}),c=o("input",{type:"text","aria-label":"Cuts"}),b=new Map,m=()=>`${e} ${t.get("_setup").columns[e??-1]?.name}`,_,P=()=>{
e!==void 0&&(_=m(),t.send({type:"cut",column:e,text:c.value}))},M=()=>{b.set(m(),c.value),Y.hidden=!1};c.addEventListener("input",M),c.addEventListener("keydown",
h=>h.key==="Enter"&&P());let y=()=>[...n.values()].sort((h,w)=>h.at-w.at),p=()=>c.value=[...new Set(y().map(({text:h})=>h))].join(", "),u=()=>{p(),M(),f()},S=h=>s[Math.
min(Math.max(Math.round(h),1),s.length-2)],C=({clientX:h})=>{let w=d.getBoundingClientRect();return S((h-w.left)/w.width*(s.length-1))};function x(h,w){n.set(h,
w),h.style.left=`${100*w.at/(s.length-1)}%`,h.ariaValueNow=`${w.at}`,h.ariaValueText=h.dataset.text=w.text}function T(h,w){x(h,w),u()}function f(){let h=[];for(let[
w,{at:k,text:R}]of[...n].sort((O,N)=>O[1].at-N[1].at)){let[O,N]=[d.clientWidth*k/(s.length-1),3.5*R.length+6],F=h.findIndex(de=>de<=O-N),Q=F<0?h.length:F;Q<he&&
(h[Q]=O+N),w.classList.toggle("dora-crowded",Q>=he),w.style.setProperty("--line-above",`${Q%he}`)}d.style.setProperty("--label-lines",`${Math.max(h.length,1)}`)}
new ResizeObserver(f).observe(d);function A(h){let w=o("div",{class:"dora-cut",role:"slider",tabindex:0,"aria-label":"Cut"});w.ariaValueMax=`${s.length-1}`;let k=()=>{
n.delete(w),I.focus(),w.remove(),u()};return w.addEventListener("pointerdown",R=>w.setPointerCapture(R.pointerId)),w.addEventListener("pointermove",R=>{w.hasPointerCapture(
R.pointerId)&&T(w,C(R))}),w.addEventListener("dblclick",k),w.addEventListener("keydown",R=>{let[O,N]=[nt[R.key],n.get(w)?.at??0];if(O)T(w,S((O>0?Math.floor(N):Math.
ceil(N))+O));else if(R.key==="Delete"||R.key==="Backspace")k();else if(R.key==="Enter")P();else return;R.preventDefault()}),d.append(w),x(w,h),w}let $=h=>{A(h).
focus(),u()};for(let h of[a,r])h.addEventListener("click",w=>$(C(w)));let I=v("Add a cut",()=>{let h=[0,...y().map(({at:O})=>O),s.length-1],w=h.slice(1).map((O,N)=>[
h[N],O]),[k,R]=w.reduce((O,N)=>N[1]-N[0]>O[1]-O[0]?N:O);$(S((k+R)/2))}),se=v("Use these cuts",P,{class:"dora-primary"}),Y=v("Discard",()=>{b.delete(m()),c.focus(),
E(t.get("_histogram"))});Y.title="These cuts are not in use yet. Go back to those that are.";let ee=o("div",{class:"dora-bar"},z("Cuts",c),I,Y,se),J=o("div",{class:"\
dora-bins"},l,d,i,o("div",{class:"dora-hint"},st),ee);function E(h){if(J.hidden=!h||h.column!==e||!t.get("_setup").has_data,!h||J.hidden)return;let{rows:w,hits:k}=h;
s=h.stops;let R=w.map((D,G)=>(k[G]??0)/(D||1)),[O,N]=[Math.max(...w),Math.max(...R)||1];a.replaceChildren(...w.map((D,G)=>{let le=o("div",{title:`Up to ${s[G+1]?.
text}: ${k[G]} of ${D} rows`});return le.style.height=D?`max(2px, ${100*Math.sqrt(D/O)}%)`:"0",le.style.setProperty("--score",`${100*(R[G]??0)}%`),le})),r.replaceChildren(
...R.map(D=>o("div",{style:`opacity: ${D/N}`}))),i.replaceChildren(...[s[0],s.at(-1)].map(D=>o("span",{},D?.text??""))),g(l,`Blue: ${h.name}. The strip shows it\
s rate. Heights are on a square-root scale.`),d.matches(":focus-within")&&c.focus();let F=b.get(m()),Q=[...h.cuts,...s],de=F?.split(/[,;] /).flatMap(D=>Q.find(G=>G.
text===D)??[]);for(let D of n.keys())D.remove();n.clear();for(let D of de??h.cuts)A(D);F===void 0?p():c.value=F,Y.hidden=F===void 0,f()}return t.watch("_histogr\
am",E),t.watch("_receipt",({refusal:h})=>{_===void 0||t.pending("cut")||(h||b.delete(_),_=void 0,E(t.get("_histogram")))}),{el:J,show:h=>{e=h,E(t.get("_histogra\
m")),t.send({type:"inspect",column:h})}}}var ot=[["default","as inferred"],["category","labels"],["quantile","numbers, equal-count bins"],["uniform","numbers, equal-width bins"],["mdl","numbers, MDL bi\
ns"]];function oe(t,e,s){let n=s.treatment==="own"?[["own","your own bins"]]:[],a=j(`Treat ${s.name} as`,[...ot,...n],r=>t.send({type:"treat",column:e,treatment:r}));
return a.value=s.treatment,a.dataset.key=`treat ${e}`,a.disabled=!t.get("_setup").has_data||s.role==="left out",a}function ae(t,e,s){let n=o("input",{type:"chec\
kbox","aria-label":`Always keep ${s.name}`});return n.dataset.key=`keep ${e}`,n.checked=s.kept,n.disabled=s.role==="target"||s.role==="set aside",n.addEventListener(
"change",()=>t.send({type:"keep",column:e,keep:n.checked})),n}function ve(t,e){let{link:s}=t,n,a=()=>{m.hidden=!0;let p=e.querySelector(".dora-picker .dora-title"),u=pe(e,n?.key);(u?.offsetParent?u:p)?.focus(),s.send({type:"\
inspect",column:null}),n=void 0},r=o("span",{class:"dora-title"}),d=o("div",{class:"dora-hint"}),i=o("div",{class:"dora-bar"}),l=o("div",{class:"dora-message do\
ra-wrong"}),c=be(t),b=o("div",{class:"dora-spread"},r,v("Close",a,{class:"dora-quiet"})),m=o("div",{class:"dora-sheet dora-card",role:"dialog",tabindex:-1,hidden:""});
m.append(b,d,i,l,c.el),m.addEventListener("keydown",p=>{p.key==="Escape"&&(p.stopPropagation(),a())});function _(){let p=n&&s.get("_setup").columns[n.place];if(!p)
return;let S=s.get("_histogram")?.from_finding?`Below are the finding's cuts, as in the picture. The search uses ${p.bins}`:p.bins;g(d,[S,p.note].filter(Boolean).
join(". "))}s.watch("_histogram",_);function P(){if(!n)return;let{place:p,name:u}=n,{columns:S,has_data:C}=s.get("_setup"),x=S[p];if(!x||x.name!==u)return a();g(
r,m.ariaLabel=x.name),_();let T=x.role==="left out",f=v(T?"Use it":"Leave it out",()=>{a(),s.send({type:"candidates",columns:[p],use:T})});f.disabled=!C;let A=o(
"label",{class:"dora-field"},ae(s,p,x),"Always keep it"),$=z("Treat as",oe(s,p,x));U(i,x.role==="target"?[$]:[f,A,$])}let M=()=>{P(),n&&c.show(n.place)};return s.
watch("_setup",M),s.onRefusal(P),s.watch("_receipt",p=>g(l,n?p.refusal:"")),{el:m,open:(p,u)=>{n={place:p,name:s.get("_setup").columns[p]?.name,key:u.dataset.key},
m.hidden=!1,M(),m.focus({preventScroll:!0}),m.scrollIntoView({block:"nearest"})}}}function ye({link:t}){let e=o("pre",{tabindex:0}),s=o("span",{class:"dora-hint","aria-live":"polite"}),n=v("Copy again",()=>{l()}),a=v("Close",()=>{i.hidden=!0,
c.focus()}),r=v("Save the file",()=>t.send({type:"save_upload"}),{class:"dora-primary",title:"Write the uploaded file to the kernel's working folder, so that th\
is code can read it"});t.watch("_receipt",({can_save:b})=>{!b&&r.matches(":focus")&&n.focus(),r.hidden=!b});let d=o("div",{class:"dora-bar"},s,o("span",{class:"\
dora-bar"},r,n,a)),i=o("section",{class:"dora-sheet dora-code",hidden:""},e,d);async function l(){let b=t.get("_frame").code;g(e,b),i.hidden=!1;try{await navigator.
clipboard.writeText(b),g(s,"Copied.")}catch{getSelection()?.selectAllChildren(e),g(s,"This page may not use the clipboard. The code is selected: copy it.")}}let c=v(
"Copy as code",()=>{l()},{class:"dora-quiet"});return t.watch("_frame",b=>{if(i.hidden||b.code===e.textContent)return;let m=P=>P.replace(/max_expansions=\d+/,""),
_=m(b.code)===m(e.textContent??"");b.state==="running"&&_||(g(e,b.code),g(s,"This has changed since it was copied."))}),{el:i,toggle:c}}var xe=150,at=["Column","Always keep","Type","Values or bins","Treat as"],rt="A loaded search holds only the coded table, so its columns cannot be changed.";function Ee({
link:t},e){let s=o("tbody"),n=o("div",{class:"dora-hint"}),a=o("div",{class:"dora-hint"}),r=o("input",{type:"search",placeholder:"Find a column"});r.ariaLabel="\
Find a column";let d=()=>[...t.get("_setup").columns.entries()].filter(([,p])=>p.name.toLowerCase().includes(r.value.toLowerCase())),i=(p,u)=>t.send({type:"cand\
idates",columns:p,use:u}),l=p=>i(d().map(([u])=>u),p),c=v("Use all shown",()=>l(!0)),b=v("Leave out all shown",()=>l(!1)),m=o("thead",{},o("tr",{},...at.map(p=>o(
"th",{},p)))),_=o("section",{class:"dora-sheet dora-columns"},o("div",{class:"dora-bar"},r,c,b),n,o("div",{class:"dora-scroll"},o("table",{},m,s)),a),{toggle:P}=W(
"",_,y);function M(p,u,S){let C=o("input",{type:"checkbox","data-key":`use ${p}`});C.checked=u.role==="input",C.disabled=!S||u.role==="target"||u.role==="set as\
ide",C.addEventListener("change",()=>i([p],C.checked));let x=o("label",{title:u.name},C,o("span",{},u.name)),T=v("Edit",()=>e(p,T),{class:"dora-link"});T.dataset.
key=`edit ${p}`,T.ariaLabel=`Edit the bins of ${u.name}`,T.hidden=!S||!["number","date","duration"].includes(u.type);let f=o("div",{},u.bins," ",T,o("div",{class:"\
dora-hint"},u.note)),A=[x,ae(t,p,u),u.type,f,oe(t,p,u)];return o("tr",{"data-role":u.role},...A.map($=>o("td",{},$)))}function y(){let p=t.get("_setup"),u=p.columns.
filter(f=>f.role==="input").length,S=p.columns.filter(f=>f.role!=="target").length;if(g(P,`Columns: ${u} of ${S}`),_.hidden)return;g(n,[p.has_data?"Ticked colum\
ns are candidates. Any change starts a new search.":rt,...p.notes].join(" ")),c.disabled=b.disabled=!p.has_data;let x=d();U(s,x.slice(0,xe).map(([f,A])=>M(f,A,p.
has_data)));let T=x.length-xe;g(a,T>0?`${T} more match, and count as shown. Type to narrow the list.`:"")}return r.addEventListener("input",y),t.watch("_setup",
y),t.onRefusal(y),{el:_,toggle:P}}var re=[1,2,5,10,30,100,null],it="α: 1 proves the list exact. At 0.8 the search ends sooner, and the last set listed scores at least 0.8 times as much as any se\
t left out.";function Te({link:t}){let e=v("Run",()=>t.send({type:"run"}),{class:"dora-run"}),s=v("Pause",()=>t.send({type:"pause"}),{class:"dora-pause"}),n=v("\
Step",()=>t.send({type:"step"}),{title:"Extend one set and show the search tree"}),a=o("div",{class:"dora-buttons",role:"group"},e,s,n),r=_e("Pace",{min:0,max:re.
length-1},i=>t.send({type:"pace",value:re[i]??null}));t.watch("_frame",i=>{let l=i.state==="running"||i.state==="compiling";e.classList.toggle("dora-primary",!l&&
i.state!=="done"),s.classList.toggle("dora-primary",l),a.classList.toggle("dora-idle",i.state==="done");let c=(t.pending("pace")??{value:i.pace}).value,b=re.findIndex(
m=>m===null||c!==null&&m>=c);r.show(c!==null&&re[b]===null?b-1:b,ct(c))});let d=o("label",{class:"dora-field dora-pace",title:"Pace"},r.input,r.output);return o(
"div",{class:"dora-bar"},a,d)}function Le({link:t}){let e=_e("Guarantee α (alpha)",{min:.01,max:1,step:.01},s=>t.send({type:"alpha",value:s}));return t.watch("\
_frame",s=>{let n=t.pending("alpha")?.value??s.alpha;e.show(n,n===1?"exact":`α = ${Number(n.toFixed(3))}`)}),o("div",{class:"dora-bar dora-steering"},z(V("Guar\
antee",it),e.input,e.output),v("Restart",()=>t.send({type:"restart"})))}function ct(t){return t===null?"full speed":`${t} a second`}function _e(t,e,s){let n=o("\
input",{type:"range","aria-label":t,...e}),a=o("span",{class:"dora-reading","aria-hidden":"true"});return n.addEventListener("input",()=>s(n.valueAsNumber)),{input:n,
output:a,show:(d,i)=>{n.valueAsNumber!==d&&(n.valueAsNumber=d),n.setAttribute("aria-valuetext",i),g(a,i)}}}var Pe={finding:"The finding",best:"The best set, which may be chance",chosen:"Your set"};function Ce({link:t},e){let s=o("span",{class:"dora-title",role:"headi\
ng","aria-level":3,tabindex:-1}),n=o("span",{class:"dora-chips"}),a=i=>{t.send({type:"select",set:i,keep_cuts:!0}),s.focus()},r=v("Back to the finding",()=>a(null),
{class:"dora-link"}),d=B(([i])=>{let{columns:l}=t.get("_setup"),c=b=>{let m=l.findIndex(u=>u.number===b),_=l[m]?.name??"",P=`${_}: leave it out, keep it, or cha\
nge its bins`,M=v(l[m]?.short_name??"",()=>e(m,M),{class:"dora-chip",title:P,"data-key":`chip ${m}`});M.classList.toggle("dora-kept",l[m]?.kept);let y=i.filter(
u=>u!==b),p=v("×",()=>a(y),{"aria-label":`Drop ${_}`});return p.title="Look at the set without it",o("span",{class:"dora-pill"},M,p)};U(n,i.map(c))});return t.
watch("_frame",i=>{let l=t.pending("select")?.set?"chosen":i.subject,c=l==="chosen"&&i.own_cuts?", with the finding's cuts":"";g(s,t.selected()?Pe[l]+c:Pe.finding),
r.hidden=l!=="chosen",d([t.selected()??[],i.search])}),o("div",{class:"dora-bar dora-picker"},s,n,r)}function Se({link:t}){let e=j("Column to add",[],()=>{}),s=v(
"Add",()=>{let r=[...t.selected()??[],Number(e.value)];e.value&&t.send({type:"select",set:r,keep_cuts:!0})}),n=v("Clear",()=>t.send({type:"select",set:[]})),a=B(
([r])=>{let d=e.value,i=t.get("_setup").columns.filter(({role:l,number:c})=>l==="input"&&!r.includes(c)).map(({number:l,name:c})=>[`${l}`,c]);K(e,[["","any colu\
mn…"],...i]),i.some(([l])=>l===d)&&(e.value=d)});return t.watch("_frame",r=>a([t.selected()??[],r.search])),o("div",{class:"dora-bar dora-tools"},e,s,n)}var dt="Among many sets, one looks good by luck. This repeats the search on shuffled targets.";function Me(t){let{link:e}=t,s=new H(t,"significance"),n=()=>e.get(
"_significance").running,a=v("",()=>e.send({type:n()?"cancel":"test"})),r=o("progress",{"aria-label":"Shuffles searched"}),d=o("span",{class:"dora-hint"}),i=o("\
div",{class:"dora-sentence","aria-live":"polite"});e.watch("_significance",c=>{g(a,c.running?"Cancel":"Test the search"),r.hidden=d.hidden=!c.running,r.max=c.total,
r.value=c.done,g(d,`${c.done} of ${c.total} shuffles`),g(i,c.text),s.el.hidden=!c.rows.significance_bins?.length,s.show(c.rows)});let l=o("div",{class:"dora-bar"},
a,r,d);return q("significance","The whole search against chance",dt,s.el,i,l)}var ie=[["picture","Picture"],["table","Table"],["rule","Rule"],["chance","Is it real?"],["columns","Each column"]],lt=[["lift","lift, allowing for size"],["rat\
e","rate"],["rows","size"],["share","share of the score"],["value","value"]],pt="Each line narrows the one that it hangs from. The dashes mark the whole table.";
function Ae(t,e){let{link:s}=t,n=()=>s.pending("view")??s.get("_detail"),a=E=>{let{tab:L,sort:h,page:w,code:k}={...n(),...E};s.send({type:"view",tab:L,sort:h,page:w,
code:k})},r=[],d=(E,L,h,w)=>{let k=new H(t,E,R=>w&&i(R[w]));return r.push(k),q(E,L,h,k.el)},i=E=>{let L=s.selected()??[];if(typeof E!="number")return;let h=L.filter(
k=>k!==E),w=h.length<L.length?h:[...L,E];s.send({type:"select",set:w,keep_cuts:!0})},l=j("Order of the groups",lt,E=>a({sort:E,page:0})),c=E=>()=>{let{pages:L}=s.
get("_detail");a({page:(n().page+E+L)%L})},b=o("span",{class:"dora-place"}),m=o("span",{class:"dora-bar"},v("Previous",c(-1)),b,v("Next",c(1))),_=o("div",{class:"\
dora-bar dora-paging"},z("Sort by",l),m),P=j("Value to show",[],E=>a({code:+E,page:0})),M=z("Show",P),y=o("code"),p=o("table",{class:"dora-segments"}),u=new H(t,
"rates"),S=new H(t,"contingency");r.push(u,S);let C=(...E)=>o("div",{class:"dora-flow",role:"tabpanel"},...E),x={picture:C(o("div",{},u.el,o("div",{class:"dora-\
hint"},pt))),table:C(p,S.el),rule:C(d("rule","Each group's most likely value",o("span",{},"The rows that break it: ",y))),chance:C(d("null","This set against ch\
ance","Its score with the target shuffled at random."),Me(t)),columns:C(Se(t),d("contributions","Columns in the set","Click a bar to drop its column.","number"),
d("additions","Best columns to add","Click a bar to add its column.","number"))},T=ie.map(([E,L])=>v(L,()=>a({tab:E}),{role:"tab"})),f=o("div",{role:"tablist"},
...T);f.addEventListener("keydown",E=>{let L={ArrowLeft:-1,ArrowRight:1}[E.key],h=L&&T.at((ie.findIndex(([w])=>w===n().tab)+L)%ie.length);h&&(h.focus(),h.click())});
let A=o("div",{class:"dora-scores","aria-live":"polite"}),$=o("div",{class:"dora-message dora-wrong"}),I=o("div",{class:"dora-sheets"},...Object.values(x)),se=o(
"div",{class:"dora-empty"},"The finding will be drawn here."),Y=o("div",{class:"dora-tabs"},f,M),ee=o("div",{},Y,$,A,_,se,I),J=()=>{let E=s.get("_detail"),{tab:L}=n();
ee.classList.toggle("dora-wide",L==="table"||L==="rule"),I.hidden=s.selected()===null&&L!=="columns",se.hidden=!I.hidden,A.hidden=L==="picture"||L==="table";let h=s.
get("_frame").subject==="finding"?"result.finding().dependency":"selected";g(y,`explorer.${h}.exceptions()`),ee.ariaBusy=`${E.pending||s.pending("view","select")!==
void 0}`,ie.forEach(([w],k)=>{x[w].hidden=w!==L,T[k]?.setAttribute("aria-selected",`${w===L}`),T[k]?.setAttribute("tabindex",w===L?"0":"-1")}),_.hidden=I.hidden||
L!=="table"&&L!=="rule",M.hidden=I.hidden||L==="chance"||L==="columns"};return s.watch("_setup",({classes:E})=>K(P,E.map(([L,h])=>[`${L}`,h]))),s.watch("_frame",
J),s.watch("_detail",E=>{if(J(),E.pending)return;g(A,E.scores),g($,E.error),g(b,`page ${(E.page+1).toLocaleString("en")} of ${E.pages.toLocaleString("en")}`),m.
hidden=E.pages<2,l.value=E.sort,P.value=`${E.followed}`;let L=(E.rows.segments??[]).map(({cells:h},w)=>o("tr",{},...h.map(k=>o(w?"td":"th",{},k))));p.replaceChildren(
...L);for(let h of r)h.show(E.rows)}),o("section",{class:"dora-detail"},Ce(t,e),ee)}var ke=256e3;function Re({link:t}){let e=o("section",{class:"dora-sheet dora-chooser"}),{toggle:s,show:n}=W("Table",e),a=t.get("_offer");if(s.hidden=!a,!a)return{
el:e,toggle:s};let r=a.examples.map(([x,T,f])=>{let A=v("",()=>t.send({type:"example",name:x}),{class:"dora-example"});return A.append(o("strong",{},T),o("span",
{class:"dora-hint"},f)),A}),d=`${a.most_bytes/1e6} MB`,i=o("input",{type:"file","aria-label":"Your own file"}),l=o("div",{class:"dora-message dora-wrong","aria-\
live":"polite"}),c=!1;i.addEventListener("change",async()=>{let x=i.files?.[0];if(!x)return;let{name:T,size:f}=x;c=!1,g(l,f>a.most_bytes?`${T} is larger than ${d}\
. Put it beside the notebook, and call explore(path, target).`:"");try{let $=f>a.most_bytes?null:await x.arrayBuffer();for(let I=0;$&&I<Math.max(f,1);I+=ke)t.send(
{type:"upload",name:T,size:f,start:I},[$.slice(I,I+ke)])}catch($){g(l,`The browser could not read ${T}. ${$}`)}c=l.textContent!=="",u(),i.value=""});let b=o("st\
rong"),m=j("Column to explain",[],()=>{}),P=v("Search",()=>t.send({type:"open",column:+m.value}),{class:"dora-primary"}),M=o("div",{class:"dora-bar"},b,z("Colum\
n to explain",m),P),y=o("div",{class:"dora-hint"}),p=o("div",{class:"dora-hint","aria-live":"polite"});function u(){let x=t.get("_offer")?.file&&!c&&!t.pending(
"upload");M.hidden=y.hidden=!x}t.watch("_offer",x=>{x&&(u(),g(b,x.file),g(y,x.notes.join(" ")),K(m,x.columns.map((T,f)=>[`${f}`,T])),m.value=`${x.target}`)});let S=B(
x=>n(!x));t.watch("_receipt",()=>{u(),g(p,t.pending("upload","example","open")?"Reading…":""),S(t.get("_frame")?.search??0)});let C=`CSV, Excel, SPSS, Stata, \
Parquet, JSON and more, up to ${d}. It goes to the notebook's kernel only.`;return e.append(o("div",{class:"dora-headline"},"Which columns of a table determine \
another?"),o("div",{class:"dora-title"},"Try an example"),o("div",{class:"dora-examples"},...r),o("div",{class:"dora-title"},"Or use your own file"),o("div",{class:"\
dora-bar"},i,o("span",{class:"dora-hint"},C)),l,M,y,p),{el:e,toggle:s}}var ht=[["fast","fast (exact)"],["paper","paper (exact)"],["beam","beam (heuristic)"]];function $e({link:t}){let e=j("Strategy",ht,c=>t.send({type:"option",name:"\
strategy",value:c})),s=c=>{let{label:b,help:m}=t.get("_setup").options[c];return V(b,`${c}: ${m}`)},n=c=>{let{input:b,show:m}=ut(t,c,t.get("_setup").options[c].
label);return{name:c,show:m,el:z(s(c),b)}},a=n("beam_width"),r=[n("k"),n("max_size"),a],d=({options:c})=>{e.value=`${c.strategy.value}`;for(let{name:b,show:m}of r)
m(c[b].value);a.el.hidden=c.strategy.value!=="beam"};t.watch("_setup",d),t.onRefusal(()=>d(t.get("_setup")));let i=[z(s("strategy"),e),...r.map(({el:c})=>c)],l=o(
"section",{class:"dora-sheet"},o("div",{class:"dora-bar"},...i));return{el:l,toggle:W("Options",l).toggle}}function ut(t,e,s){let n=o("input",{type:"number",min:1,
step:1,"aria-label":s});e==="max_size"&&(n.placeholder="any");let a="",r=()=>{n.value!==a&&(a=n.value,t.send({type:"option",name:e,value:a===""?null:Number(a)}))};
return n.addEventListener("change",r),n.addEventListener("keydown",i=>i.key==="Enter"&&r()),{input:n,show:i=>{n.value=a=`${i??""}`}}}function He({link:t}){let e=j("Target",[],a=>t.send({type:"target",column:+a})),s=o("span",{class:"dora-hint"}),n=a=>{let r=a.columns.filter(l=>l.role==="target"),
d=a.columns.map(({name:l},c)=>[`${c}`,l]),i=r.map(l=>l.name).join(" and ");K(e,r.length>1?[["-1",i],...d]:d),e.value=`${r.length>1?-1:a.columns.findIndex(l=>l===
r[0])}`,e.title=i,e.disabled=!a.has_data,g(s,a.size)};return t.watch("_setup",n),t.onRefusal(()=>n(t.get("_setup"))),o("div",{class:"dora-question"},"What deter\
mines ",e,"? ",s)}function Ie({link:t}){let e=v("Undo",()=>t.send({type:"undo"}),{class:"dora-quiet"});return t.watch("_receipt",({can_undo:s})=>{!s&&e.matches(
":focus")&&e.nextElementSibling.focus(),e.hidden=!s}),e}function Oe({link:t}){let e=o("div",{class:"dora-message dora-wrong","aria-live":"polite"}),s="idle",n=[],r=v("Report",()=>{s==="idle"&&(t.send({type:"report"}),
s="writing",g(r,"Writing…"))},{class:"dora-quiet",title:"Download it as one HTML file"});return t.watch("_receipt",({reporting:d})=>{s!=="writing"||d||t.pending(
"report")||(s="fetching",n=[],t.tell({type:"fetch"}))}),t.onReply((d,[i])=>{if(s!=="fetching"||(d.type==="report_part"&&n.push(i),d.type!=="fetched")||(s="idle",
g(r,"Report"),g(e,d.error),d.error))return;let l=new Blob(n,{type:"text/html"}),c=URL.createObjectURL(l);o("a",{href:c,download:"report.html"}).click(),setTimeout(
()=>URL.revokeObjectURL(c),6e4)}),{el:e,toggle:r}}var mt="Each branch adds a column. The ringed node was just expanded. A number counts children that are not drawn one by one.",gt="The most that the set can sco\
re with any columns added.",ft="The score that the set would reach if more columns separated the target's values perfectly in each of its groups, less what chan\
ce would give then.",wt="A tighter bound. It allows for the rows with different target values that no column which may still be added can tell apart.";function Ne(t){
let e=new H(t,"tree"),s=new H(t,"expansion"),n=o("span"),a=o("span",{}," A child is pruned if no larger set below it can beat the last set listed. Its ",V("spec\
ialisation bound",ft)," or its ",V("reach bound",wt)," shows that, or its parent's bound if that is lower."),r=o("span",{}," A child is pruned if its ",V("bound",
gt)," cannot beat the last set listed."),d=o("span",{},n,a,r);t.link.watch("_setup",({options:l})=>{a.hidden=l.strategy.value!=="fast",r.hidden=!a.hidden});let i=o(
"div",{class:"dora-steps"},q("tree","The search tree",mt,e.el),q("expansion","The last expansion",d,s.el));return t.link.watch("_frame",l=>{i.hidden=!l.step,g(n,
l.step),e.show(l.rows),s.show(l.rows)}),i}var bt="The ceiling is the highest bound in the queue: no unseen set can score more. The goal is the k-th best score divided by α.",vt="Open sets will be exten\
ded by one more column. Parked ones are put off, and extended only if the guarantee α is raised.";function De(t){let{link:e}=t,s=f=>f&&e.send({type:"select",set:f}),
n=new H(t,"gap"),a=new H(t,"queue_size"),r=new H(t,"queue",f=>s(f.set)),d=V("",vt),i=o("span",{class:"dora-proof"}),l=o("span",{class:"dora-work"}),c,b=o("butto\
n",{type:"button",class:"dora-link"});b.addEventListener("click",f=>f.detail===0&&s(c)),b.addEventListener("pointerdown",()=>s(c));let m=o("span",{class:"dora-n\
ext"},o("b",{},"◇")," Most hopeful: ",b),_=V("It ends when the ceiling meets the goal.",bt),P=(f,A)=>o("div",{},o("div",{class:"dora-hint"},f),A.el),M=[P(_,n),
P(d,a),P(m,r)],y=o("div",{class:"dora-progress"},...M),p=o("div",{},Le(t),y,Ne(t)),{toggle:u,show:S}=W("The search",p),C=o("div",{class:"dora-line"},u,i,l),x=o(
"section",{class:"dora-search"},C,p),T=B(f=>S(!f||p.matches(":focus-within")));return e.watch("_frame",f=>{T(f.state==="done"&&(f.alpha===1||!f.rows.top_sets?.length)&&
!f.step),x.classList.toggle("dora-stepping",f.step!=="");let A=f.state==="running"||(f.rows.history?.length??0)>1,$=A?f.rows.queue_nodes?.find(({depth:I})=>I):void 0;
c=$?.set,b.title=`${$?.name??""}`,g(b,b.title),g(d,f.queue),g(i,f.status.proof),g(l,f.status.work),y.hidden=!A,r.el.hidden=m.hidden=!$&&f.state!=="running";for(let I of[
n,a,r])I.show(f.rows)}),x}function Be(t){let{link:e}=t,s=i=>i&&e.send({type:"select",set:i}),n=new H(t,"sizes",i=>s(i.set)),a=o("span"),r=q("sizes","Best of each size",a,n.el);Object.assign(
n.el,{tabIndex:0,role:"group"}),n.el.ariaLabel="The best set of each size. The left and right arrows choose one.";let d=-1;return n.el.addEventListener("keydown",
i=>{let l={ArrowLeft:-1,ArrowRight:1}[i.key],c=e.get("_sizes").rows.sizes??[];l&&(i.preventDefault(),d=Math.max(0,Math.min(d+l,c.length-1)),s(c[d]?.set))}),e.watch(
"_sizes",({rows:i,error:l})=>{g(a,l),n.el.hidden=!i.sizes?.length,n.show(i)}),r}var yt={run:"Starting…",pause:"Pausing…",step:"Stepping…"},xt=["restart","undo","option","target","candidates","keep","treat","cut"],Et="The kernel does n\
ot answer. It is busy with a cell, or it was shut down.";function ze({link:t}){let e=o("span",{class:"dora-state",role:"status"});return t.watch("_frame",s=>{let n=t.
pending("run","pause","step"),a=t.pending(...xt)?"Restarting…":n&&yt[n.type];g(e,t.silent?"No answer":a??s.status.state),e.dataset.state=t.silent||a?"asked":s.
state}),e}function Ve({link:t}){let e=o("div",{class:"dora-message",role:"alert"});return t.watch("_receipt",({refusal:s})=>{let n=t.get("_frame");g(e,t.silent?
Et:s||(n?.message??"")),e.classList.toggle("dora-wrong",n?.state==="error"||s!=="")}),e}function je({link:t}){let e=o("div",{class:"dora-others dora-hint"}),s=B(
n=>{let a=n.flatMap(({explorer:r,target:d})=>{let i=v("Stop it",()=>t.send({type:"stop_other",explorer:r}),{class:"dora-link","aria-label":`Stop the other searc\
h for ${d}`,"data-key":`stop ${r}`});return[`Another explorer in this kernel is searching for what determines ${d}. `,i," "]});U(e,a)});return t.watch("_receipt",
({others:n})=>s(n)),e}var ce=class extends EventTarget{theme="light";constructor(e,s){super();let n=()=>{let r=Tt(e)??this.theme;r!==e.dataset.theme&&(e.dataset.theme=this.theme=r,this.
dispatchEvent(new Event("change")))};n();let a=setInterval(n,400);s.addEventListener("abort",()=>clearInterval(a))}},Z=null;function Tt(t){if(t.isConnected){Z??=
document.createElement("canvas").getContext("2d",{willReadFrequently:!0});for(let e=qe(t);e&&Z;e=qe(e)){let s=getComputedStyle(e).backgroundColor;if(s==="rgba(0\
, 0, 0, 0)")continue;Z.clearRect(0,0,1,1),Z.fillStyle=s,Z.fillRect(0,0,1,1);let[n=0,a=0,r=0,d=0]=Z.getImageData(0,0,1,1).data;if(d>127)return .3*n+.59*a+.11*r<128?
"dark":"light"}return document.body.classList.contains("vscode-dark")?"dark":"light"}}function qe(t){let e=t.getRootNode();return t.parentElement??(e instanceof
ShadowRoot?e.host:null)}var Lt=2e3;function _t(t){let{model:e,el:s,signal:n}=t,a=o("div",{class:"dora tex2jax_ignore mathjax_ignore"});a.addEventListener("keydown",c=>{let b=c.key==="E\
nter"&&c.shiftKey;c.ctrlKey||c.metaKey||b||c.key==="Escape"||c.stopPropagation()}),me(a),s.append(a),n.addEventListener("abort",()=>a.remove());let r={link:new ne(
e,n),assets:ue(t),themes:new ce(a,n),signal:n},d=Re(r),i=o("div",{},Ve(r),je(r));a.append(d.el,i);let l=!1;r.link.watch("_frame",c=>{!c||l||(l=!0,Pt(a,r,d,i))})}
function Pt(t,e,s,n){let a=ve(e,t),r=[Ee(e,a.open),$e(e),ye(e)];r.push(Oe(e),s);let d=o("div",{class:"dora-bar dora-head"},He(e),o("div",{class:"dora-bar"},ze(e),
Te(e)),o("div",{class:"dora-bar dora-menu"},Ie(e),...r.map(l=>l.toggle))),i=o("div",{class:"dora-sets"},a.el,we(e),Be(e));t.replaceChildren(d,...r.map(l=>l.el),
n,ge(e,a.open),o("div",{class:"dora-body"},Ae(e,a.open),i,De(e)))}var Ct=()=>{let t=0;return{render(e){_t(e),t++,e.signal.addEventListener("abort",()=>{t--,setTimeout(
()=>{try{t===0&&e.model.send({type:"hidden"})}catch{}},Lt)})}}},Qs=Ct;export{Qs as default};

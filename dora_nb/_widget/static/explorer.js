var J=class extends Error{},ee=globalThis;async function ye({model:t,host:e}){let s=t.get("_shared"),n=s?await e.getModel(s):t,r=new Blob([await rt(n)]).stream(),
a=new Response(r.pipeThrough(new DecompressionStream("gzip"))),{runtime:c,failure:i,charts:d,themes:l}=await a.json();if(i&&!ee.doraVegaEmbed)throw new J(i);return ee.
doraVegaEmbed??=at(c),{embed:await ee.doraVegaEmbed,charts:d,themes:l}}function rt(t){let e=t.get("_packed");return e?.byteLength?e:new Promise(s=>{let n=(r,a=[])=>{
t.off("msg:custom",n),s(a[0])};t.on("msg:custom",n),t.send({})})}async function at(t){let e=URL.createObjectURL(new Blob([t],{type:"text/javascript"}));try{await import(e)}finally{
URL.revokeObjectURL(e)}if(!ee.vegaEmbed)throw new Error("The Vega runtime did not load.");return ee.vegaEmbed}function o(t,e={},...s){let n=document.createElement(t);for(let[r,a]of Object.entries(e))n.setAttribute(r,`${a}`);return n.append(...s),n}function x(t,e,s={}){let n=o(
"button",{type:"button",...s},t);return n.addEventListener("click",e),n}function I(t,e,s){let n=o("select",{"aria-label":t});return j(n,e),n.addEventListener("c\
hange",()=>s(n.value)),n}function j(t,e){t.replaceChildren(...e.map(([s,n])=>o("option",{value:s},n)))}function H(t,...e){return o("label",{class:"dora-field"},
o("span",{},t),...e)}function D(t,e){return o("span",{class:"dora-term",...{tabindex:0,"data-meaning":e,"aria-description":e}},t)}function Q(t,e,s=()=>{}){let n=c=>{
e.hidden=!c,a.ariaExpanded=`${c}`},a=x(t,()=>{n(!!e.hidden),s()},{class:"dora-quiet dora-disclosure"});return n(!1),{toggle:a,show:n}}function ne(t,e,s){let n=e.
map(([c,i])=>x(i,()=>s(c),{role:"tab"})),r=o("div",{role:"tablist","aria-label":t},...n);r.addEventListener("keydown",c=>{let i={ArrowLeft:-1,ArrowRight:1}[c.key],
d=i&&n.at((n.findIndex(l=>l.ariaSelected==="true")+i)%e.length);d&&(d.focus(),d.click())});let a=k(c=>n.forEach((i,d)=>{let l=e[d]?.[0]===c;i.ariaSelected=`${l}`,
i.tabIndex=l?0:-1}));return{el:r,show:a}}function oe(t){let e=o("span",{class:"dora-place"}),s=(a,c,i)=>x(a,()=>t(i),{"aria-label":c}),n=o("span",{class:"dora-p\
ager"},s("‹","Previous",-1),e,s("›","Next",1));return{el:n,show:a=>{f(e,a),n.style.visibility=a?"":"hidden"}}}function V(t,e,s,...n){let r=o("div",{class:"d\
ora-title",role:"heading","aria-level":3},e),a=o("div",{class:"dora-hint"},s);return o("section",{class:`dora-panel dora-${t}`},r,a,...n)}function f(t,e){t.textContent!==
e&&(t.textContent=e)}function k(t){let e;return s=>{let n=JSON.stringify(s);n!==e&&(e=n,t(s))}}function q(t,e){let s=t.querySelector(":focus")?.dataset.key;t.replaceChildren(
...e),te(t,s)?.focus()}function te(t,e){return t.querySelector(`[data-key="${e}"]`)}var it=8;function Ee(t){t.addEventListener("pointerdown",e=>{let s=e.target instanceof
Element&&e.target.closest("button");if(!s)return;s.setPointerCapture(e.pointerId);let n=({clientX:a,clientY:c})=>{Math.hypot(a-e.clientX,c-e.clientY)>it&&s.releasePointerCapture(
e.pointerId)},r=()=>s.removeEventListener("pointermove",n);s.addEventListener("pointermove",n),s.addEventListener("lostpointercapture",r,{once:!0})})}var ct=["_offer","_receipt","_setup","_frame","_answer","_sizes","_histogram","_detail","_pictures","_forecast","_significance"],dt=1500,lt=5e3,ht=2e3,re=class{constructor(e,s){
this.model=e;this.signal=s;for(let r of ct)this.listen(`change:${r}`,()=>this.heard());this.listen("change:_frame",()=>this.redraw()),this.listen("change:_recei\
pt",()=>this.redraw()),this.onReply(r=>{this.heard(),r.type==="polled"&&(this.polling=!1)}),this.listen("change:_frame",()=>this.reportAlive());let n=setInterval(
()=>{this.reportAlive(),this.pollIfQuiet()},250);s.addEventListener("abort",()=>clearInterval(n))}model;signal;silent=!1;unanswered=[];frameWatchers=[];pushedAt=performance.
now();heardAt=performance.now();polling=!1;aliveAt=-1/0;get(e){return this.model.get(e)}watch(e,s){let n=()=>s(this.get(e));e==="_frame"||e==="_receipt"?this.frameWatchers.
push(n):this.listen(`change:${e}`,n),n()}send(e,s=[]){let n=Math.max(this.get("_receipt").handled,this.unanswered.at(-1)?.id??0)+1;this.expecting()||(this.pushedAt=
this.heardAt=performance.now()),this.unanswered.push({...e,id:n}),this.model.send({...e,id:n,search:this.get("_setup")?.search},void 0,s),this.redraw()}tell(e){
try{this.model.send(e)}catch{}}onReply(e){this.listen("msg:custom",e)}pending(...e){return this.unanswered.findLast(n=>e.includes(n.type))}view(){return this.pending(
"view")?.view??this.get("_receipt").view}choose(e){this.send({type:"choose",changes:e})}choices(){let e=this.unanswered.map(s=>s.type==="choose"?s.changes:{});return Object.
assign({},this.get("_frame").choices,...e)}selected(){return this.pending("select")?.set??this.get("_frame").selected}onRefusal(e){let s=k(n=>n&&e());this.watch(
"_receipt",({refusal:n,handled:r})=>s(n?r:0))}redraw(){let{handled:e}=this.get("_receipt");this.unanswered=this.unanswered.filter(s=>s.id>e);for(let s of this.frameWatchers)
s()}listen(e,s){this.model.on(e,s),this.signal.addEventListener("abort",()=>this.model.off(e,s))}reportAlive(){let e=performance.now();!this.get("_receipt").is_app||
e-this.aliveAt<ht||(this.aliveAt=e,this.tell({type:"alive"}))}heard(){this.heardAt=performance.now(),this.polling||(this.pushedAt=this.heardAt)}expecting(){return this.
unanswered.length>0||this.get("_receipt").writing||["running","compiling"].includes(this.get("_frame")?.state)||this.get("_answer")?.pending||this.get("_sizes")?.
pending||this.get("_detail")?.pending||this.get("_pictures")?.pending||this.get("_forecast")?.pending||this.get("_significance")?.running}pollIfQuiet(){let e=performance.
now();this.expecting()||(this.pushedAt=this.heardAt=e),!this.polling&&e-this.pushedAt>dt&&(this.polling=!0,this.tell({type:"poll",search:this.get("_setup")?.search}));
let n=e-this.heardAt>lt;n!==this.silent&&(this.silent=n,this.redraw())}};var pt=170,ut={unit:[t=>`Make ${t} the unit`,"Name the unit"],order:[t=>`Make ${t} the time order`,"Name the time order or the unit"],counts:[t=>`Count the rows\
 by ${t}`,"Name the counts"],exposure:[t=>`Make ${t} the exposure`,"Name the exposure"],duration:[t=>`Make ${t} the duration`,"Name the duration"],weights:[t=>`\
Weight the rows by ${t}`,"Name the weights"]};function Te({link:t},e,s){let n=o("div",{class:"dora-headline",role:"heading","aria-level":2});n.ariaLive="polite";
let r=o("table",{class:"dora-driver-table"}),a=o("div",{class:"dora-sentences"}),c=o("div",{class:"dora-sureness"}),i=o("div",{class:"dora-caveat"}),d=o("div",{
class:"dora-notes"}),l=o("div",{class:"dora-cautions","aria-live":"polite"});function u({text:y,option:b,column:L},h){let{columns:T,has_data:C}=t.get("_setup"),
A=o("div",{class:"dora-note dora-wrong"},y," ");if(!b||!C)return A;let[B,F]=ut[b],ue=L===null?F:B(T[L]?.short_name??""),G=()=>L===null?s(b):t.send({type:"name",
option:b,column:L});return A.append(x(ue,G,{class:"dora-link","data-key":`caution ${h}`})),A}function p(y,b){let L=()=>t.send({type:"candidates",columns:[b],use:!1}),
T=b>=0&&t.get("_setup").has_data?[x("Leave it out",L,{class:"dora-link"})]:[];return o("div",{class:"dora-note dora-wrong"},y," ",...T)}let m=k(([y,b,L])=>q(l,[
...y.map(u),...b?[p(b,L)]:[]])),w=k(([y,b])=>{let L=(T,C,A)=>o(C?"td":"th",b.includes(A)?{class:"dora-figure"}:{},T),h=y.map((T,C)=>o("tr",{},...T.map((A,B)=>L(
A,C,B))));r.replaceChildren(...h),r.hidden=!y.length}),v=k(y=>q(a,y.map(b=>o("div",{},b)))),P=k(([y])=>{let b=y.map(({text:L,column:h})=>{let T=o("div",{class:"\
dora-note"},L," ");if(h===null)return T;let C=x("Edit the cuts",()=>e(h,C),{class:"dora-link","data-key":`note ${h}`});return T.append(C),T});q(d,b)}),g=()=>{let[
y,b,L]=[t.get("_answer"),t.get("_frame"),t.get("_setup")],h=b.rows.top_sets?.[0],T=b.state==="paused"?"Press Run to search.":"Searching…",C="It has yet to be \
tested against chance.";f(n,y.headline||(h?`Best so far: ${h.brief}`:T)),n.classList.toggle("dora-idle",!y.headline),n.classList.toggle("dora-long",y.headline.length>
pt),m([y.cautions,y.leak,L.columns.findIndex(({number:A})=>A===y.leaking)]),w([y.table,y.figures]),v(y.sentences),f(c,y.headline?y.sureness:h?C:""),f(i,y.caveat),
P([L.cautions,L.search])};t.watch("_answer",g),t.watch("_frame",g);let E=o("div",{class:"dora-summary"},r,o("div",{},a,c,i)),S=o("div",{class:"dora-words"},n,l,
E);return o("section",{class:"dora-answer"},S,d)}var ae=[1,2,5,10,30,100,null];function xe({link:t}){let e=x("Run",()=>t.send({type:"run"}),{class:"dora-run"}),s=x("Pause",()=>t.send({type:"pause"}),{class:"do\
ra-pause"}),n=x("Step",()=>t.send({type:"step"}),{title:"Extend one set. The Search view shows what became of its children"}),r=o("div",{class:"dora-buttons",role:"\
group"},e,s,n);return t.watch("_frame",({state:a,status:c})=>{let i=c.is_busy||a==="compiling";e.classList.toggle("dora-primary",!i&&a!=="done"),s.classList.toggle(
"dora-primary",i),r.classList.toggle("dora-idle",!i&&a==="done")}),r}function Le({link:t}){let e=o("input",{type:"range","aria-label":"Pace",min:0,max:ae.length-
1}),s=o("span",{class:"dora-reading","aria-hidden":"true"});e.addEventListener("input",()=>t.send({type:"pace",value:ae[e.valueAsNumber]??null})),t.watch("_fram\
e",r=>{let a=(t.pending("pace")??{value:r.pace}).value,c=ae.findIndex(i=>i===null||a!==null&&i>=a);e.valueAsNumber=a!==null&&ae[c]===null?c-1:c,e.ariaValueText=
a===null?"full speed":`${a} a second`,f(s,e.ariaValueText)});let n=o("label",{class:"dora-field dora-pace",title:"Expansions a second"},o("span",{},"Pace"),e,s);
return o("div",{class:"dora-bar dora-steering"},n,x("Restart",()=>t.send({type:"restart"})))}var mt="α: 1 proves the list exact. At 0.8 the search ends sooner, and the last set listed scores at least 0.8 times as much as any set left out.",fe=100,_e=16;
function Pe({link:t}){let e=o("input",{type:"range","aria-label":"Guarantee α (alpha)",min:.01,max:1,step:.01}),s=o("span",{class:"dora-reading","aria-hidden":"\
true"}),n=o("span",{class:"dora-cost","aria-hidden":"true"}),r=!1,a,c=p=>p===1?"exact":`α = ${Number(p.toFixed(3))}`,i=p=>{let{costs:m,pending:w}=t.get("_forec\
ast"),v=m[Math.round(p*fe)-1]||(w?"estimating…":"");return v?`${c(p)}: ${v}`:c(p)},d=()=>{let p=r?e.valueAsNumber:t.pending("alpha")?.value??t.get("_frame").alpha;
r||(e.valueAsNumber=p),e.ariaValueText=i(p),f(s,c(p));let m=r?p:a??p;f(n,i(m)),n.style.left=`${100*m}%`},l=p=>{r=p,d()};e.addEventListener("input",()=>l(!0)),e.
addEventListener("change",()=>{t.send({type:"alpha",value:e.valueAsNumber}),l(!1)});for(let p of["pointerup","blur"])e.addEventListener(p,()=>setTimeout(()=>l(!1)));
e.addEventListener("pointermove",({clientX:p})=>{let{left:m,width:w}=e.getBoundingClientRect(),v=Math.min(Math.max((p-m-_e/2)/(w-_e),0),1);a=(1+Math.round(v*(fe-
1)))/fe,d()});for(let p of["pointerleave","keydown"])e.addEventListener(p,()=>{a=void 0,d()});for(let p of["pointerenter","focus"])e.addEventListener(p,()=>t.get(
"_forecast").costs.includes("")&&t.send({type:"forecast"}));t.watch("_frame",d),t.watch("_forecast",d);let u=H(D("Guarantee",mt),o("span",{class:"dora-track"},e,
n),s);return u.classList.add("dora-guarantee"),u}var ft=[["answer","Answer"],["search","Search"]];function Ce({link:t}){let{el:e,show:s}=ne("Views",ft,n=>t.send({type:"view",view:n}));return t.watch("_receipt",
()=>s(t.view())),e.classList.add("dora-views"),e}function Me({link:t}){let e=I("Target",[],r=>t.send({type:"target",column:+r})),s=o("span",{class:"dora-hint"}),
n=r=>{let a=r.columns.filter(d=>d.role==="target"),c=r.columns.map(({name:d},l)=>[`${l}`,d]),i=a.map(d=>d.name).join(" and ");j(e,a.length>1?[["-1",i],...c]:c),
e.value=`${a.length>1?-1:r.columns.findIndex(d=>d===a[0])}`,e.title=i,e.disabled=!r.has_data,f(s,r.size)};return t.watch("_setup",n),t.onRefusal(()=>n(t.get("_s\
etup"))),o("div",{class:"dora-question"},o("span",{},"What determines"),e,"?",s)}function Se({link:t}){let e=x("Undo",()=>t.send({type:"undo"}),{class:"dora-qui\
et"});return t.watch("_receipt",({can_undo:s})=>{!s&&e.matches(":focus")&&e.nextElementSibling.focus(),e.style.visibility=s?"":"hidden"}),e}var gt={run:"Starting…",pause:"Pausing…",step:"Stepping…"},wt=["restart","undo","option","target","candidates","keep","treat","cut","name"],vt="The kernel\
 does not answer. It is busy with a cell, or it was shut down.";function Ae({link:t}){let e=o("span",{class:"dora-state",role:"status"});return t.watch("_frame",
s=>{let n=t.pending("run","pause","step"),r=t.pending(...wt)?"Restarting…":n&&gt[n.type];f(e,t.silent?"No answer":r??s.status.state),e.dataset.state=t.silent||
r?"asked":s.status.is_busy?"running":s.state}),e}function $e({link:t}){let e=o("div",{class:"dora-message",role:"alert"});return t.watch("_receipt",({refusal:s})=>{
let n=t.get("_frame");f(e,t.silent?vt:s||(n?.message??"")),e.classList.toggle("dora-wrong",n?.state==="error"||s!=="")}),e}function ke({link:t}){let e=o("div",{
class:"dora-others dora-hint"}),s=k(n=>{let r=n.flatMap(({explorer:a,target:c})=>{let i=x("Stop it",()=>t.send({type:"stop_other",explorer:a}),{class:"dora-link",
"aria-label":`Stop the other search for ${c}`,"data-key":`stop ${a}`});return[`Another explorer in this kernel is searching for what determines ${c}. `,i," "]});
q(e,r)});return t.watch("_receipt",({others:n})=>s(n)),e}function Re(t,e,s){let n=o("progress",{max:1,"aria-label":"Share of the work done"}),r=o("span",{class:"dora-hint"}),a=o("div",{class:"dora-work dora-hint"});t.
link.watch("_frame",({status:d})=>{n.value=d.share,f(r,r.title=d.progress),f(a,d.work)});let c=o("div",{class:"dora-bar dora-menu"},Se(t),...e.map(({toggle:d})=>d)),
i=o("div",{class:"dora-progress"},r,n);return o("div",{class:"dora-head"},o("div",{class:"dora-bar"},Ce(t),Me(t),c),o("div",{class:"dora-bar"},Ae(t),xe(t),Pe(t),
i),o("div",{class:"dora-status"},s,a))}var bt="Click to add a cut; drag it or use the arrows; double-click or Delete removes it.",yt={ArrowLeft:-1,ArrowRight:1,PageDown:-5,PageUp:5},ge=3;function He({
link:t}){let e,s=[],n=new Map,r=[],a=o("div",{class:"dora-bars"}),c=o("div",{class:"dora-strip"}),i=o("div",{class:"dora-histogram"},a,c),d=o("div",{class:"dora\
-spread dora-hint"}),l=o("div",{class:"dora-hint"}),u=o("input",{type:"text","aria-label":"Cuts"}),p=new Map,m=()=>`${e} ${t.get("_setup").columns[e??-1]?.name}`,
w,v=()=>{e!==void 0&&(w=m(),t.send({type:"cut",column:e,text:u.value}))},P=()=>{p.set(m(),u.value),G.hidden=!1};u.addEventListener("input",()=>{P(),A(u.value)}),
u.addEventListener("keydown",_=>_.key==="Enter"&&v());let g=()=>[...n.values()].sort((_,M)=>_.at-M.at),E=()=>u.value=[...new Set(g().map(({text:_})=>_)),...r].join(
", "),S=()=>{E(),P(),T()},y=_=>s[Math.min(Math.max(Math.round(_),1),s.length-2)],b=({clientX:_})=>{let M=i.getBoundingClientRect();return y((_-M.left)/M.width*(s.
length-1))};function L(_,M){n.set(_,M),_.style.left=`${100*M.at/(s.length-1)}%`,_.ariaValueNow=`${M.at}`,_.ariaValueText=_.dataset.text=M.text}function h(_,M){L(
_,M),S()}function T(){let _=[];for(let[M,{at:W,text:O}]of[...n].sort(($,N)=>$[1].at-N[1].at)){let[$,N]=[i.clientWidth*W/(s.length-1),3.5*O.length+6],Z=_.findIndex(
z=>z<=$-N),K=Z<0?_.length:Z;K<ge&&(_[K]=$+N),M.classList.toggle("dora-crowded",K>=ge),M.style.setProperty("--line-above",`${K%ge}`)}i.style.setProperty("--label\
-lines",`${Math.max(_.length,1)}`)}new ResizeObserver(T).observe(i);function C(_){let M=o("div",{class:"dora-cut",role:"slider",tabindex:0,"aria-label":"Cut"});
M.ariaValueMax=`${s.length-1}`;let W=()=>{n.delete(M),F.focus(),M.remove(),S()};return M.addEventListener("pointerdown",O=>M.setPointerCapture(O.pointerId)),M.addEventListener(
"pointermove",O=>{M.hasPointerCapture(O.pointerId)&&h(M,b(O))}),M.addEventListener("dblclick",W),M.addEventListener("keydown",O=>{let[$,N]=[yt[O.key],n.get(M)?.
at??0];if($)h(M,y(($>0?Math.floor(N):Math.ceil(N))+$));else if(O.key==="Delete"||O.key==="Backspace")W();else if(O.key==="Enter")v();else return;O.preventDefault()}),
i.append(M),L(M,_),M}function A(_){let M=t.get("_histogram")?.cuts??[],W=$=>[...M,...s].find(N=>N.text===$),O=_?.split(/, |;|,$/).map($=>$.trim()).filter(Boolean);
r=O?.filter($=>!W($))??[];for(let $ of n.keys())$.remove();n.clear();for(let $ of O?.flatMap(N=>W(N)??[])??M)C($);T()}let B=_=>{C(_).focus(),S()};for(let _ of[a,
c])_.addEventListener("click",M=>B(b(M)));let F=x("Add a cut",()=>{let _=[0,...g().map(({at:$})=>$),s.length-1],M=_.slice(1).map(($,N)=>[_[N],$]),[W,O]=M.reduce(
($,N)=>N[1]-N[0]>$[1]-$[0]?N:$);B(y((W+O)/2))}),ue=x("Use these cuts",v,{class:"dora-primary"}),G=x("Discard",()=>{p.delete(m()),u.focus(),se(t.get("_histogram"))});
G.title="These cuts are not in use yet. Go back to those that are.";let ot=o("div",{class:"dora-bar"},H("Cuts",u),F,G,ue),me=o("div",{class:"dora-bins"},l,i,d,o(
"div",{class:"dora-hint"},bt),ot);function se(_){if(me.hidden=!_||_.column!==e||!t.get("_setup").has_data,!_||me.hidden)return;let{rows:M,hits:W}=_;s=_.stops;let O=M.
map((z,U)=>(W[U]??0)/(z||1)),[$,N]=[Math.max(...M),Math.max(...O)||1],Z=z=>{let[U,Y]=[s[z]?.text,s[z+1]?.text];return z===0?`≤ ${Y}`:z===M.length-1?`> ${U}`:`\
(${U}, ${Y}]`};a.replaceChildren(...M.map((z,U)=>{let Y=o("div",{title:`${Z(U)}: ${W[U]} of ${z} rows`});return Y.style.height=z?`max(2px, ${100*Math.sqrt(z/$)}\
%)`:"0",Y.style.setProperty("--score",`${100*(O[U]??0)}%`),Y})),c.replaceChildren(...O.map(z=>o("div",{style:`opacity: ${z/N}`}))),d.replaceChildren(...[0,M.length-
1].map(z=>o("span",{},Z(z)))),f(l,`Blue: ${_.name}. The strip shows its rate. Heights are on a square-root scale.`),i.matches(":focus-within")&&u.focus();let K=p.
get(m());A(K),K===void 0?E():u.value=K,G.hidden=K===void 0}return t.watch("_histogram",se),t.watch("_receipt",({refusal:_})=>{w===void 0||t.pending("cut")||(_||
p.delete(w),w=void 0,se(t.get("_histogram")))}),{el:me,show:_=>{e=_,se(t.get("_histogram")),t.send({type:"inspect",column:_})}}}var Et=[["default","as inferred"],["category","labels"],["quantile","numbers, equal-count bins"],["uniform","numbers, equal-width bins"],["mdl","numbers, MDL bi\
ns"]];function ie(t,e,s){let n=s.treatment==="own"?[["own","your own bins"]]:[],r=I(`Treat ${s.name} as`,[...Et,...n],a=>t.send({type:"treat",column:e,treatment:a}));
return r.value=s.treatment,r.dataset.key=`treat ${e}`,r.disabled=!t.get("_setup").has_data||s.role==="left out"||s.role==="named",r}function ce(t,e,s){let n=o("\
input",{type:"checkbox","aria-label":`Always keep ${s.name}`});return n.dataset.key=`keep ${e}`,n.checked=s.kept,n.disabled=s.role!=="input"&&s.role!=="left out",
n.addEventListener("change",()=>t.send({type:"keep",column:e,keep:n.checked})),n}function Oe(t,e){let{link:s}=t,n,r=()=>{p.hidden=!0;let g=e.querySelector(".dora-views [aria-selected=true]"),E=te(e,n?.key);(E?.offsetParent?E:g)?.focus(),s.send(
{type:"inspect",column:null}),n=void 0},a=o("span",{class:"dora-title"}),c=o("div",{class:"dora-hint"}),i=o("div",{class:"dora-bar"}),d=o("div",{class:"dora-mes\
sage dora-wrong"}),l=He(t),u=o("div",{class:"dora-spread"},a,x("Close",r,{class:"dora-quiet"})),p=o("div",{class:"dora-sheet dora-card",role:"dialog",tabindex:-1,
hidden:""});p.append(u,c,i,d,l.el),p.addEventListener("keydown",g=>{g.key==="Escape"&&(g.stopPropagation(),r())});function m(){let g=n&&s.get("_setup").columns[n.
place];if(!g)return;let S=s.get("_histogram")?.from_finding?`Below are the cuts of the finding's picture. Until you use them, sets are scored with ${g.bins}`:g.
bins;f(c,[S,g.note].filter(Boolean).join(". "))}s.watch("_histogram",m);function w(){if(!n)return;let{place:g,name:E}=n,{columns:S,has_data:y}=s.get("_setup"),b=S[g];
if(!b||b.name!==E||b.role==="named")return r();f(a,p.ariaLabel=b.name),m();let L=b.role==="left out",h=x(L?"Use it":"Leave it out",()=>{r(),s.send({type:"candid\
ates",columns:[g],use:L})});h.disabled=!y;let T=o("label",{class:"dora-field"},ce(s,g,b),"Always keep it"),C=H("Treat as",ie(s,g,b));q(i,b.role==="target"?[C]:[
h,T,C])}let v=()=>{w(),n&&l.show(n.place)};return s.watch("_setup",v),s.onRefusal(w),s.watch("_receipt",g=>f(d,n?g.refusal:"")),{el:p,open:(g,E)=>{n={place:g,name:s.
get("_setup").columns[g]?.name,key:E.dataset.key},p.hidden=!1,v(),p.focus({preventScroll:!0}),p.scrollIntoView({block:"nearest"})}}}function Ie({link:t}){let e=o("pre",{tabindex:0}),s=o("span",{class:"dora-hint","aria-live":"polite"}),n=x("Copy again",()=>{d()}),r=x("Close",()=>{i.hidden=!0,
l.focus()}),a=x("Save the file",()=>t.send({type:"save_upload"}),{class:"dora-primary",title:"Write the uploaded file to the kernel's working folder, so that th\
is code can read it"});t.watch("_receipt",({can_save:u})=>{!u&&a.matches(":focus")&&n.focus(),a.hidden=!u});let c=o("div",{class:"dora-bar"},s,o("span",{class:"\
dora-bar"},a,n,r)),i=o("section",{class:"dora-sheet dora-code",hidden:""},e,c);async function d(){let u=t.get("_frame").code;f(e,u),i.hidden=!1;try{await navigator.
clipboard.writeText(u),f(s,"Copied.")}catch{getSelection()?.selectAllChildren(e),f(s,"This page may not use the clipboard. The code is selected: copy it.")}}let l=x(
"Copy as code",()=>{d()},{class:"dora-quiet"});return t.watch("_frame",u=>{if(i.hidden||u.code===e.textContent)return;let p=w=>w.replace(/max_expansions=\d+/,""),
m=p(u.code)===p(e.textContent??"");u.state==="running"&&m||(f(e,u.code),f(s,"This has changed since it was copied."))}),{el:i,toggle:l}}var Ne=150,Tt=["Column","Always keep","Type","Values or bins","Treat as"],xt="A loaded search holds only the coded table, so its columns cannot be changed.";function De({
link:t},e){let s=o("tbody"),n=o("div",{class:"dora-hint"}),r=o("div",{class:"dora-hint"}),a=o("input",{type:"search",placeholder:"Find a column"});a.ariaLabel="\
Find a column";let c=()=>[...t.get("_setup").columns.entries()].filter(([,g])=>g.name.toLowerCase().includes(a.value.toLowerCase())),i=(g,E)=>t.send({type:"cand\
idates",columns:g,use:E}),d=g=>i(c().map(([E])=>E),g),l=x("Use all shown",()=>d(!0)),u=x("Leave out all shown",()=>d(!1)),p=o("thead",{},o("tr",{},...Tt.map(g=>o(
"th",{},g)))),m=o("section",{class:"dora-sheet dora-columns"},o("div",{class:"dora-bar"},a,l,u),n,o("div",{class:"dora-scroll"},o("table",{},p,s)),r),{toggle:w}=Q(
"",m,P);function v(g,E,S){let y=o("input",{type:"checkbox","data-key":`use ${g}`});y.checked=E.role==="input",y.disabled=!S||E.role!=="input"&&E.role!=="left ou\
t",y.addEventListener("change",()=>i([g],y.checked));let b=o("label",{title:E.name},y,o("span",{},E.name)),L=x("Edit",()=>e(g,L),{class:"dora-link"});L.dataset.
key=`edit ${g}`,L.ariaLabel=`Edit the bins of ${E.name}`,L.hidden=!S||!["number","date","duration"].includes(E.type);let h=o("div",{},E.bins," ",L,o("div",{class:"\
dora-hint"},E.note)),T=[b,ce(t,g,E),E.type,h,ie(t,g,E)];return o("tr",{"data-role":E.role},...T.map(C=>o("td",{},C)))}function P(){let g=t.get("_setup"),E=g.columns.
filter(h=>h.role==="input").length,S=g.columns.filter(h=>h.role!=="target"&&h.role!=="named").length;if(f(w,`Columns: ${E} of ${S}`),m.hidden)return;f(n,[g.has_data?
"Ticked columns are candidates. Any change starts a new search.":xt,...g.notes].join(" ")),l.disabled=u.disabled=!g.has_data;let b=c();q(s,b.slice(0,Ne).map(([h,
T])=>v(h,T,g.has_data)));let L=b.length-Ne;f(r,L>0?`${L} more match, and count as shown. Type to narrow the list.`:"")}return a.addEventListener("input",P),t.watch(
"_setup",P),t.onRefusal(P),{el:m,toggle:w}}var we={report:{text:"Report",name:"report.html",type:"text/html"},model:{text:"Download the model",name:"model.json",type:"application/json"}};function Ve({link:t}){
let e=o("div",{class:"dora-message dora-wrong","aria-live":"polite"}),s=[],n=!1,r=[],a=i=>()=>{s.includes(i)||(s.length||t.send({type:i}),s.push(i),f(c[i],"Writ\
ing…"))},c={report:x(we.report.text,a("report"),{class:"dora-quiet",title:"Download the finding as one HTML file"}),model:x(we.model.text,a("model"),{class:"d\
ora-link",title:"The drivers' fitted effects as JSON, which dora.Model.from_json opens"})};return t.watch("_receipt",({writing:i})=>{!s.length||n||i||t.pending(
"report","model")||(n=!0,r=[],t.tell({type:"fetch"}))}),t.onReply((i,[d])=>{if(!n||(i.type==="file_part"&&r.push(d),i.type!=="fetched"))return;let l=s.shift();s[0]&&
t.send({type:s[0]}),n=!1;let{text:u,name:p,type:m}=we[l];if(f(c[l],u),f(e,i.error),i.error)return;let w=URL.createObjectURL(new Blob(r,{type:m}));o("a",{href:w,
download:p}).click(),setTimeout(()=>URL.revokeObjectURL(w),6e4)}),{el:e,toggle:c.report,model:c.model}}var Be=256e3;function ze({link:t}){let e=o("section",{class:"dora-sheet dora-chooser"}),{toggle:s,show:n}=Q("Table",e),r=t.get("_offer");if(s.hidden=!r,!r)return{
el:e,toggle:s};let a=r.examples.map(([h,T,C])=>{let A=x("",()=>t.send({type:"example",name:h}),{class:"dora-example"});return A.append(o("strong",{},T),o("span",
{class:"dora-hint"},C)),A}),c=`${r.most_bytes/1e6} MB`,i=o("input",{type:"file","aria-label":"Your own file"}),d=o("div",{class:"dora-message dora-wrong","aria-\
live":"polite"}),l=!1;i.addEventListener("change",async()=>{let h=i.files?.[0];if(!h)return;let{name:T,size:C}=h;l=!1,f(d,C>r.most_bytes?`${T} is larger than ${c}\
. Put it beside the notebook, and call explore(path, target).`:"");try{let B=C>r.most_bytes?null:await h.arrayBuffer();for(let F=0;B&&F<Math.max(C,1);F+=Be)t.send(
{type:"upload",name:T,size:C,start:F},[B.slice(F,F+Be)])}catch(B){f(d,`The browser could not read ${T}. ${B}`)}l=d.textContent!=="",y(),i.value=""});let u=o("st\
rong"),p=I("Column to explain",[],()=>{}),w=x("Search",()=>t.send({type:"open",column:+p.value}),{class:"dora-primary"}),v=I("Sheet",[],h=>t.send({type:"sheet",
sheet:+h})),P=H("Sheet",v);t.onRefusal(()=>v.value=`${t.get("_offer")?.sheet}`);let g=o("div",{class:"dora-bar"},u,P,H("Column to explain",p),w),E=o("div",{class:"\
dora-hint"}),S=o("div",{class:"dora-hint","aria-live":"polite"});function y(){let h=t.get("_offer")?.file&&!l&&!t.pending("upload");g.hidden=E.hidden=!h}t.watch(
"_offer",h=>{h&&(y(),f(u,h.file),f(E,h.notes.join(" ")),j(v,h.sheets.map((T,C)=>[`${C}`,T])),v.value=`${h.sheet}`,P.hidden=h.sheets.length<2,j(p,h.columns.map((T,C)=>[
`${C}`,T])),p.value=`${h.target}`)});let b=k(h=>n(!h));t.watch("_receipt",()=>{y(),f(S,t.pending("upload","sheet","example","open")?"Reading…":""),b(t.get("_f\
rame")?.search??0)});let L=`CSV, Excel, SPSS, Stata, Parquet, JSON and more, up to ${c}. It goes to the notebook's kernel only.`;return e.append(o("div",{class:"\
dora-headline"},"Which columns of a table determine another?"),o("div",{class:"dora-title"},"Try an example"),o("div",{class:"dora-examples"},...a),o("div",{class:"\
dora-title"},"Or use your own file"),o("div",{class:"dora-bar"},i,o("span",{class:"dora-hint"},L)),d,g,E,S),{el:e,toggle:s}}function de(t,e,s){let n=o("input",{type:"number",min:1,step:1,"aria-label":s});e==="max_size"&&(n.placeholder="any");let r="",a=()=>{n.value!==r&&(r=n.value,t.
send({type:"option",name:e,value:r===""?null:Number(r)}))};return n.addEventListener("change",a),n.addEventListener("keydown",i=>i.key==="Enter"&&a()),{input:n,
show:i=>{n.value=r=`${i??""}`}}}var Lt=[["unit","Unit","Rows that agree on this column are one person, shop or machine. Tests count units."],["order","Time order","This column puts the rows, o\
r each unit's rows, in time. Tests allow for that."],["counts","Counts","Each row stands for as many cases as this column of whole numbers says."],["exposure","\
Exposure","Years insured, a population or the like. The finding is about the target's rate."],["duration","Duration","How long each row was watched. The target \
says whether an event ended that."],["weights","Weights","Survey weights. Rates, averages and effects are weighted."]];function je(t){return[...Pt(t),_t(t)]}function _t(t){
let e=I("Event",[],()=>t.send({type:"other_event"})),s=de(t,"horizon","Horizon");s.input.step="any",s.input.min="0";let n=o("span",{class:"dora-bar"},H(D("Event",
"event: The target's value that ends the duration."),e),H(D("Horizon","horizon: The time by which the event's chance is told. If empty, the median."),s.input)),
r=({event:a,has_data:c})=>{n.hidden=!a,a&&(j(e,[["event",a.value],["other",a.other]]),s.show(a.horizon),e.disabled=s.input.disabled=!c)};return t.watch("_setup",
r),t.onRefusal(()=>r(t.get("_setup"))),n}function Pt(t){return Lt.map(([e,s,n])=>{let r=I(s,[],c=>{c!=="several"&&t.send({type:"name",option:e,column:c?+c:null})});
r.dataset.key=`name ${e}`;let a=({columns:c,named:i,has_data:d})=>{let l=i[e],u=[["",d?"none":"as it was saved"]];l.length>1&&u.push(["several",l.map(p=>c[p]?.name).
join(" and ")]),c.forEach(({name:p,role:m},w)=>m!=="target"&&u.push([`${w}`,p])),j(r,u),r.value=l.length>1?"several":`${l[0]??""}`,r.disabled=!d};return t.watch(
"_setup",a),t.onRefusal(()=>a(t.get("_setup"))),H(D(s,`${e}: ${n}`),r)})}var Ct=[["fast","fast (exact)"],["paper","paper (exact)"],["beam","beam (heuristic)"]];function qe({link:t}){let e=I("Strategy",Ct,w=>t.send({type:"option",name:"\
strategy",value:w})),s=w=>{let{label:v,help:P}=t.get("_setup").options[w];return D(v,`${w}: ${P}`)},n=w=>{let{input:v,show:P}=de(t,w,t.get("_setup").options[w].
label);return{name:w,show:P,el:H(s(w),v)}},r=n("beam_width"),a=[n("k"),n("max_size"),r],c=({options:w})=>{e.value=`${w.strategy.value}`;for(let{name:v,show:P}of a)
P(w[v].value);r.el.hidden=w.strategy.value!=="beam"};t.watch("_setup",c),t.onRefusal(()=>c(t.get("_setup")));let i=[H(s("strategy"),e),...a.map(({el:w})=>w)],d=[
je(t),i].map(w=>o("div",{class:"dora-bar"},...w)),l=o("section",{class:"dora-sheet"},...d),{toggle:u,show:p}=Q("Options",l);return{el:l,toggle:u,ask:w=>{p(!0),te(
l,`name ${w}`)?.focus()}}}var Mt=90,Fe=4,St=.75,R=class{constructor(e,s,n){this.page=e;this.name=s;this.pick=n;this.el=o("div",{class:"dora-chart","data-chart":s});let r=()=>{this.redraw()},
a=new ResizeObserver(()=>{this.width=this.el.clientWidth,r()});a.observe(this.el),e.themes.addEventListener("change",r),e.signal.addEventListener("abort",()=>{a.
disconnect(),this.embedded?.finalize()})}page;name;pick;el;rows={};drawn=new Map;embedded;theme;width=0;stale=!1;drawing=!1;show(e){this.rows=e,this.redraw()}async redraw(){
if(this.stale=!0,!this.drawing){this.drawing=!0;try{let e=await this.page.assets;for(;this.stale&&this.width>0&&!this.page.signal.aborted;)this.stale=!1,await this.
draw(e)}catch(e){this.embedded=void 0;let s=e instanceof J?e.message:`No chart: ${e}`;this.el.replaceChildren(o("div",{class:"dora-hint"},s)),e instanceof J||console.
error(e)}finally{this.drawing=!1}}}async draw(e){let s=e.charts[this.name];if(!s)throw new Error(`Python sent no chart named ${this.name}.`);(!this.embedded||this.
theme!==this.page.themes.theme)&&(this.embedded=await this.embed(e,s));let{view:n}=this.embedded,r=!1;for(let a of s.datasets){let c=JSON.stringify(this.rows[a]??
[]);c!==this.drawn.get(a)&&(this.drawn.set(a,c),n.data(a,JSON.parse(c)),r=!0)}r&&await n.resize().runAsync(),s.stretch&&await this.fit(this.embedded,s.stretch),
(r||s.stretch)&&this.letShrink(),r&&this.el.dispatchEvent(new Event("drawn"))}async embed(e,s){let n=this.theme=this.page.themes.theme;this.embedded?.finalize(),
this.drawn.clear();let r=o("div",{role:"figure","aria-label":s.spec.description??""});this.el.replaceChildren(r);let a=await e.embed(r,s.spec,{actions:!1,renderer:"\
svg",config:{...e.themes[n],background:"transparent",aria:!1},tooltip:{theme:n},logLevel:1});return a.view.addEventListener("pointerdown",(c,i)=>{i?.datum&&c.button===
0&&this.pick?.(i.datum)}),a}letShrink(){let e=this.el.querySelector("svg");if(!e)return;let[s=0,n=0]=["width","height"].map(a=>Number(e.getAttribute(a))),r=`min\
(100%, var(--room, 9999px) * ${s/n})`;Object.assign(e.style,{maxWidth:r,minWidth:`${St*s}px`,height:"auto"})}async fit({view:e,vgSpec:s},n){let r=s.signals?.some(
a=>a.name==="plot_width");for(let a=0;a<3;a++){let c=Number(this.el.querySelector("svg")?.getAttribute("width")),i=e.signal(n),d=Math.max(i+this.width-Fe-c,Mt);
if(!(Math.abs(d-i)>Fe))return;e.signal(n,d),r&&e.signal("plot_width",d),await e.resize().runAsync()}}};function le({link:t},e){let s=I("Value to show",[],r=>t.choose({code:+r,page:0})),n=()=>{let{followed:r,rows:a}=t.get(e);Object.keys(a).length&&(s.value=`${r}`)};
return t.watch("_setup",({classes:r})=>{j(s,r.map(([a,c])=>[`${a}`,c])),n()}),t.watch(e,n),H("Show",s)}var At={ArrowUp:-1,ArrowDown:1};function We(t){let{link:e}=t,s=m=>e.choose({driver:m}),n=[],r=m=>typeof m=="number"&&s(m),a=new R(t,"drivers",m=>r(m.number));a.
el.ariaHidden="true";let c=o("div",{class:"dora-options"}),i=o("div",{class:"dora-list dora-drivers",tabindex:0,role:"listbox"},a.el,c);i.ariaLabel="Drivers. Th\
e up and down arrows choose one.";let d=o("span"),l=`dora-driver-${Math.random().toString(36).slice(2)}-`;i.addEventListener("keydown",m=>{let w=At[m.key];if(!w)
return;m.preventDefault();let v=Math.max(n.findIndex(({number:P})=>P===e.choices().driver),0)+w;r(n[v]?.number),a.el.querySelectorAll(".driver_lines_marks path")[v]?.
scrollIntoView({block:"nearest"})});let u=k(m=>{let w=m.map(({number:v,name:P,figure:g,chosen:E})=>{let S={class:"dora-driver",role:"option",id:l+v},y=o("div",S,
`${P}: ${g}`);return y.ariaSelected=`${E}`,E&&i.setAttribute("aria-activedescendant",y.id),y.addEventListener("pointerdown",()=>s(v)),y});c.replaceChildren(...w)});
return{el:i,hint:d,show:m=>{n=m.driver_bars??[],u(n),f(d,n.length>1?`Click one of the ${n.length} to see how it acts.`:""),a.show(m)}}}function ve(t,e,s,n){let{columns:r}=t.get("_setup"),a=r.findIndex(i=>i.number===e),c=x(r[a]?.short_name??"",()=>s(a,c),{class:"dora-chip",title:`${r[a]?.name}: \
leave it out, keep it, or change its bins`,"data-key":`${n} ${a}`});return c.classList.toggle("dora-kept",r[a]?.kept),c}function Ke({link:t},e){let s=o("span",{
class:"dora-title",role:"heading","aria-level":3,tabindex:-1}),n=o("div",{class:"dora-bar dora-chips"}),r=l=>{t.send({type:"select",set:l}),s.focus({preventScroll:!0})},
a=x("Back to the best",()=>r(null),{class:"dora-link"}),c=x("Finding's core",()=>r(t.get("_answer").core),{class:"dora-link",title:"The small set that the findi\
ng's tests keep"}),i=k(([l])=>{let u=p=>{let m=t.get("_setup").columns.find(P=>P.number===p)?.name,w=l.filter(P=>P!==p),v=x("×",()=>r(w),{"aria-label":`Drop ${m}`});
return v.title="Look at the set without it",o("span",{class:"dora-pill"},ve(t,p,e,"chip"),v)};q(n,l.map(u))}),d=()=>{let l=t.get("_frame"),u=!!t.pending("select")?.
set||l.is_chosen;f(s,u?"Your set":"The best set"),a.hidden=!u,c.hidden=u||!t.get("_answer").core.length,i([t.selected()??[],l.search])};return t.watch("_frame",
d),t.watch("_answer",d),o("div",{class:"dora-selection"},o("div",{class:"dora-spread"},s,a,c),n)}function Ue({link:t}){let e=I("Column to add",[],()=>{}),s=x("A\
dd",()=>{let a=[...t.selected()??[],Number(e.value)];e.value&&t.send({type:"select",set:a})}),n=x("Clear",()=>t.send({type:"select",set:[]})),r=k(([a])=>{let c=e.
value,i=t.get("_setup").columns.filter(({role:d,number:l})=>d==="input"&&!a.includes(l)).map(({number:d,name:l})=>[`${d}`,l]);j(e,[["","any column…"],...i]),i.
some(([d])=>d===c)&&(e.value=c)});return t.watch("_frame",a=>r([t.selected()??[],a.search])),o("div",{class:"dora-bar dora-tools"},e,s,n)}function he(){let t=o("table",{class:"dora-segments"});return{el:t,show:s=>{let n=(s.segments??[]).map(({cells:r},a)=>o("tr",{},...r.map(c=>o(a?"td":"th",{},c))));
t.replaceChildren(...n)}}}var $t="Each is the best for the rows that those above it leave.",kt="Each line narrows the one it hangs from. The dashes mark all rows.";function Ge(t,e,s){let{
link:n}=t,r=We(t),a=new R(t,"effects"),c=new R(t,"rates"),i=he(),d=o("div",{class:"dora-bar dora-chips"}),l=o("div",{class:"dora-message dora-wrong"}),u=o("span"),
p=-1,m=x("",()=>e(p,m),{class:"dora-link dora-edit","data-key":"edit driver"}),w=I("Draw it by",[],b=>n.choose({by:b?+b:null})),v=H("By",w),P=k(b=>j(w,[["","not\
hing"],...b.map(([L,h])=>[`${L}`,h])])),g=o("div",{class:"dora-bar dora-effect-tools"},le(t,"_pictures"),v,m),E=[V("segment-list","Segments",u,i.el),V("tree","T\
he tree",kt,d,c.el)],S=o("div",{class:"dora-pictures"},V("driver-list","Drivers",o("div",{class:"dora-spread"},r.hint,s),r.el),V("effect","How it acts",g,a.el),
...E),y=k(([b])=>q(d,b.map(L=>o("span",{class:"dora-pill"},ve(n,L,e,"core")))));return n.watch("_answer",({core:b})=>y([b,n.get("_setup").search])),n.watch("_pi\
ctures",({pending:b,driver:L,by:h,others:T,rows:C,error:A})=>{if(f(l,A),S.ariaBusy=`${b}`,f(u,b?"Looking for them…":C.segments?.length?$t:"None stands out."),
b&&L===null)return;S.hidden=L===null;let{columns:B}=n.get("_setup");p=B.findIndex(({number:F})=>F===L),f(m,`Edit ${B[p]?.short_name}`),m.hidden=p<0,P(T),w.value=
`${h??""}`,v.hidden=!T.length,r.show(C),a.show(C),!b&&(i.show(C),c.show(C))}),n.get("_pictures").driver===null&&(S.hidden=!0),o("div",{},l,S)}var Rt="The reliable score: the share of the target's uncertainty that a set removes (the whole bar), less what it would remove by chance (grey).",Ht="A set has\
 a spare column if it scores as much without it. Its bar is pale if it holds a better set. Hiding such sets (padded=False) starts a new search.",Ot={ArrowUp:-1,
ArrowDown:1};function Ye(t){let{link:e}=t,s=()=>e.get("_frame").rows.top_sets??[],n=v=>v&&e.send({type:"select",set:v}),r=o("div",{class:"dora-empty"}),a=new R(
t,"top_k",v=>n(v.set));a.el.ariaHidden="true";let c=o("div",{class:"dora-options"}),i=o("div",{class:"dora-list",tabindex:0,role:"listbox"},a.el,c);i.ariaLabel=
"Best sets. The up and down arrows choose one.";let d=`dora-set-${Math.random().toString(36).slice(2)}-`,l=()=>{let v=e.pending("select");if(v?!v.set:!e.get("_f\
rame").is_chosen)return-1;let P=`${[...e.selected()].sort((g,E)=>g-E)}`;return s().findIndex(({set:g})=>`${g}`===P)};i.addEventListener("keydown",v=>{let P=Ot[v.
key];if(!P)return;v.preventDefault();let g=l()+P;n(s()[g]?.set),a.el.querySelectorAll("[class*=listed] path")[g]?.scrollIntoView({block:"nearest"})});let u=k(([
v,P])=>{let g=v.map(({set:E,name:S,score:y,pads:b},L)=>{let h=o("div",{class:"dora-set",role:"option",id:d+L},o("span",{class:"dora-set-name"},S),o("span",{class:"\
dora-set-score"},`${(100*y).toFixed(2)}%`));return h.ariaSelected=`${L===P}`,h.classList.toggle("dora-padded",b!==null),b!==null&&(h.title=`It only adds columns\
 to no. ${b}.`),h.addEventListener("pointerdown",()=>n(E)),h});c.replaceChildren(...g),P<0?i.removeAttribute("aria-activedescendant"):i.setAttribute("aria-activ\
edescendant",d+P)});e.watch("_frame",v=>{let[P,g]=[s(),l()];i.hidden=!P.length,r.hidden=!i.hidden;let E=v.state==="done"||v.state==="error";f(r,E?"No set to lis\
t.":"Sets that beat chance will be listed here."),u([P,g]),a.show({...v.rows,top_chosen:g<0?[]:[{rank:g+1}]})});let p=o("input",{type:"checkbox",role:"switch","\
aria-label":"Hide padded sets"});p.addEventListener("change",()=>e.send({type:"option",name:"padded",value:!p.checked}));let m=()=>p.checked=!e.get("_setup").options.
padded.value;e.watch("_setup",m),e.onRefusal(m);let w=o("div",{class:"dora-corner"},o("div",{class:"dora-title",role:"heading","aria-level":3},D("Best sets",Rt)),
o("label",{class:"dora-hint"},p,D("Hide sets with spare columns",Ht)));return o("section",{class:"dora-best"},w,i,r)}var It="At full speed, from a sample of the sets to come. While better sets still turn up, it is too high.";function Je(t){let e=new R(t,"forecast");return t.link.
watch("_forecast",({rows:s})=>e.show(s)),V("forecast","What each guarantee would cost",It,e.el)}var Nt="Among many sets, one looks good by luck. This repeats a short search on shuffled targets.";function Qe(t){let{link:e}=t,s=new R(t,"significance"),n=()=>e.
get("_significance").running,r=x("",()=>e.send({type:n()?"cancel":"test"})),a=o("progress",{"aria-label":"Shuffles searched"}),c=o("span",{class:"dora-hint"}),i=o(
"div",{class:"dora-sentence dora-hint","aria-live":"polite"});e.watch("_significance",l=>{f(r,l.running?"Cancel":"Test the search"),a.hidden=c.hidden=!l.running,
a.max=l.total,a.value=l.done,f(c,`${l.done} of ${l.total} shuffles`),f(i,l.text||Nt),s.el.hidden=!l.rows.significance_bins?.length,s.show(l.rows)});let d=o("div",
{class:"dora-bar"},r,a,c);return V("significance","The whole search against chance",d,o("div",{class:"dora-scroll"},s.el,i))}function Xe(t){let{link:e}=t,s=i=>i&&e.send({type:"select",set:i}),n=new R(t,"sizes",i=>s(i.set)),r=o("span"),a=V("sizes","Best of each size",r,n.el);Object.assign(
n.el,{tabIndex:0,role:"group"}),n.el.ariaLabel="The best set of each size. The left and right arrows choose one.";let c=-1;return n.el.addEventListener("keydown",
i=>{let d={ArrowLeft:-1,ArrowRight:1}[i.key],l=e.get("_sizes").rows.sizes??[];d&&(i.preventDefault(),c=Math.max(0,Math.min(c+d,l.length-1)),s(l[c]?.set))}),e.watch(
"_sizes",({rows:i,error:d})=>{f(r,d),n.el.hidden=!i.sizes?.length,n.show(i)}),a}var be=10,Dt="Each branch adds a column. The ringed node was just expanded. A number counts children that are not drawn one by one.",Vt="Each child's line runs \
from its score to its bound: the most that it can score with any columns added. It is pruned if that cannot beat the k-th score, which is that of the last set l\
isted.",Bt="The score that the set would reach if more columns separated the target's values perfectly in each of its groups, less what chance would give then.",
zt="A tighter bound. It allows for the rows with different target values that no column which may still be added can tell apart.";function Ze(t){let{link:e}=t,s=new R(
t,"tree"),n=new R(t,"expansion"),r=o("div",{class:"dora-hint dora-step"}),a=()=>Math.ceil(e.get("_frame").children/be)||1,c=oe(m=>e.choose({children:(e.choices().
children+m+a())%a()})),i=o("span",{},D("specialisation bound",Bt)," · ",D("reach bound",zt)),d=o("div",{class:"dora-scroll"},s.el),l=(...m)=>o("div",{class:"do\
ra-spread dora-hint"},...m),u=o("div",{class:"dora-steps"},o("div",{},l(D("The search tree",Dt)),d,r),o("div",{},l(D("The children",Vt),i,c.el),n.el)),p=o("div",
{class:"dora-empty"},"Press Step, or lower the pace, to see one expansion at a time.");return s.el.addEventListener("drawn",()=>{let m=s.el.querySelector(".late\
st_marks path")?.getBoundingClientRect();m&&(d.scrollTop+=m.top-d.getBoundingClientRect().top-56)}),e.watch("_frame",m=>{u.hidden=!m.step,p.hidden=!u.hidden,i.hidden=
e.get("_setup").options.strategy.value!=="fast",f(r,m.step);let w=m.choices.children%a()*be,v=Math.min(w+be,m.children);c.show(a()>1?`${w+1}–${v} of ${m.children.
toLocaleString("en")}`:""),s.show(m.rows),n.show(m.rows)}),o("div",{},u,p)}var et=[["table","Table"],["rule","Rule"],["picture","Tree"],["chance","Is it real?"],["columns","Each column"],["sizes","Sizes"],["steps","Steps"],["forecast",
"Forecast"]],jt=[["lift","lift, allowing for size"],["rate","rate"],["rows","size"],["share","share of the score"],["value","value"]];function tt(t,e){let{link:s}=t,
n=({number:h})=>{if(typeof h!="number")return;let T=s.selected()??[],C=T.filter(A=>A!==h);s.send({type:"select",set:C.length<T.length?C:[...T,h]})},r=[],a=(h,T)=>(r.
push(new R(t,h,T)),r.at(-1).el),c=he(),i=(...h)=>o("div",{role:"tabpanel"},...h),d={table:i(a("contingency")),rule:i(a("rule")),picture:i(o("div",{class:"dora-s\
croll"},a("rates"),c.el)),chance:i(V("null","This set against chance","Its score with the target shuffled at random.",a("null")),Qe(t)),columns:i(V("contributio\
ns","Columns in the set","Click a bar to drop its column.",a("contributions",n)),V("additions","Best columns to add","Click a bar to add its column.",a("additio\
ns",n))),sizes:i(Xe(t)),steps:i(Ze(t)),forecast:i(Je(t))},l=I("Order of the groups",jt,h=>s.choose({sort:h,page:0})),u=oe(h=>{let{pages:T}=s.get("_detail");s.choose(
{page:(Math.min(s.choices().page,T-1)+h+T)%T})}),p=o("div",{class:"dora-paging"},H("Sort by",l),u.el),m=le(t,"_detail"),w=Ue(t),v=o("div",{class:"dora-scores","\
aria-live":"polite"}),P=o("div",{class:"dora-hint dora-about"}),g=o("div",{class:"dora-message dora-wrong"}),E=o("div",{class:"dora-side"},m,p,w,Ke(t,e),v,g,P),
S=o("div",{class:"dora-empty"},"The best set, or one that you click, will be shown here."),y=o("div",{class:"dora-sheets"},E,S,...Object.values(d)),b=ne("Tabs",
et,h=>s.choose({tab:h})),L=()=>{let{tab:h,sort:T}=s.choices(),C=h==="steps"||h==="forecast",A=s.selected()===null&&!C&&h!=="columns";b.show(h);for(let[B]of et)d[B].
hidden=B!==h||A;S.hidden=!A,E.hidden=C||A,p.hidden=h!=="table"&&h!=="rule",m.hidden=p.hidden&&h!=="picture",w.hidden=h!=="columns",l.value=T,y.ariaBusy=`${!C&&(s.
get("_detail").pending||s.pending("choose","select")!==void 0)}`};return s.watch("_frame",L),s.watch("_detail",h=>{if(L(),h.pending)return;f(v,h.scores),f(P,`${h.
rows.note?.[0]?.text??""}`),f(g,h.error);let[T,C]=[h.page+1,h.pages].map(A=>A.toLocaleString("en"));u.show(h.pages>1?`${T} of ${C}`:""),c.show(h.rows);for(let A of r)
A.show(h.rows)}),o("section",{class:"dora-detail"},o("div",{class:"dora-tabs"},b.el,Le(t)),y)}var qt="The search ends when the ceiling meets the goal. The ceiling is the highest bound in the queue: no unseen set can score more. The goal is the k-th best \
score divided by α.",Ft="Open sets will be extended by one more column. Parked ones are put off, and extended only if the guarantee α is raised.";function st(t,e){
let s=o("div",{class:"dora-watch"},Ye(t),Wt(t),Kt(t));return o("div",{class:"dora-view dora-search"},s,tt(t,e))}function Wt(t){let e=new R(t,"gap"),s=o("span",{
class:"dora-proof"});return t.link.watch("_frame",({status:n,rows:r})=>{f(s,n.proof.replace("α = ","α = ")),e.el.hidden=(r.history?.length??0)<2,e.show(r)}),
V("gap",D("The gap",qt),s,e.el)}function Kt(t){let{link:e}=t,s=u=>u&&e.send({type:"select",set:u}),n=new R(t,"queue_size"),r=new R(t,"queue",u=>s(u.set)),a=o("s\
pan"),c,i=o("button",{type:"button",class:"dora-link"});i.addEventListener("click",u=>u.detail===0&&s(c)),i.addEventListener("pointerdown",()=>s(c));let d=o("sp\
an"),l=o("div",{class:"dora-next dora-hint"},o("b",{},"◇"),d,i);return e.watch("_frame",u=>{let p=u.rows.queue_nodes?.[0];c=p?.set,f(d,e.get("_setup").options.
strategy.value==="beam"?" Highest bound: ":" Most hopeful: "),f(i,i.title=`${p?.name??""}`),f(a,a.title=u.queue),n.el.hidden=(u.rows.history?.length??0)<2,l.hidden=
!p,r.el.hidden=n.el.hidden||!p&&u.state!=="running";for(let m of[n,r])m.show(u.rows)}),V("queue",D("The queue",Ft),a,n.el,r.el,l)}var pe=class extends EventTarget{theme="light";constructor(e,s){super();let n=()=>{let a=Ut(e)??this.theme;a!==e.dataset.theme&&(e.dataset.theme=this.theme=a,this.
dispatchEvent(new Event("change")))};n();let r=setInterval(n,400);s.addEventListener("abort",()=>clearInterval(r))}},X=null;function Ut(t){if(t.isConnected){X??=
document.createElement("canvas").getContext("2d",{willReadFrequently:!0});for(let e=nt(t);e&&X;e=nt(e)){let s=getComputedStyle(e).backgroundColor;if(s==="rgba(0\
, 0, 0, 0)")continue;X.clearRect(0,0,1,1),X.fillStyle=s,X.fillRect(0,0,1,1);let[n=0,r=0,a=0,c=0]=X.getImageData(0,0,1,1).data;if(c>127)return .3*n+.59*r+.11*a<128?
"dark":"light"}return document.body.classList.contains("vscode-dark")?"dark":"light"}}function nt(t){let e=t.getRootNode();return t.parentElement??(e instanceof
ShadowRoot?e.host:null)}var Gt=2e3;function Yt(t){let{model:e,el:s,signal:n}=t,r=o("div",{class:"dora tex2jax_ignore mathjax_ignore"});r.addEventListener("keydown",l=>{let u=l.key==="E\
nter"&&l.shiftKey;l.ctrlKey||l.metaKey||u||l.key==="Escape"||l.stopPropagation()}),Ee(r),s.append(r),n.addEventListener("abort",()=>r.remove());let a={link:new re(
e,n),assets:ye(t),themes:new pe(r,n),signal:n},c=ze(a),i=o("div",{class:"dora-messages"},$e(a),ke(a));r.append(c.el,i);let d=!1;a.link.watch("_frame",l=>{!l||d||
(d=!0,Jt(r,a,c,i))})}function Jt(t,e,s,n){let r=Oe(e,t),[a,c]=[qe(e),Ve(e)],i=[De(e,r.open),a,Ie(e),c,s],d=Ge(e,r.open,c.model),l={answer:o("div",{class:"dora-v\
iew"},Te(e,r.open,a.ask),d),search:st(e,r.open)},u=k(p=>{for(let[m,w]of Object.entries(l))w.hidden=m!==p;(p==="answer"?d:l.search).prepend(r.el)});e.link.watch(
"_receipt",()=>u(e.link.view())),t.replaceChildren(Re(e,i,n),...i.map(p=>p.el),l.answer,l.search)}var Qt=()=>{let t=0;return{render(e){Yt(e),t++,e.signal.addEventListener(
"abort",()=>{t--,setTimeout(()=>{try{t===0&&e.model.send({type:"hidden"})}catch{}},Gt)})}}},oo=Qt;export{oo as default};
